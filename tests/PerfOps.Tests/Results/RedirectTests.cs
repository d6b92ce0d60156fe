using PerfOps.Cluster.Sharding;

namespace PerfOps.Tests.Results;

public class RedirectTests
{
    [Fact]
    public void The_share_survives_pooling_shards_and_files()
    {
        PerfResult[] parts = [Make.Result(Redirected(10)), Make.Result(Redirected(40))];

        var pooled = SeriesSummary.Of("api", parts.SelectMany(part => part.Data.Runs)).Pooled();
        var stored = ResultFile.Read(ResultFile.Write(Shards.Merge(parts)), "run.json");

        Assert.Equal(50, pooled.Counts.Redirected);
        Assert.Equal(25, stored.TotalSummary.Value(MetricCatalog.Redirects));
        Assert.Equal(CheckVerdict.Fail, Assert.Single(stored.Judge("redirects == 0%").Checks).Verdict);
    }

    [Fact]
    public void One_run_that_does_not_hold_it_makes_it_unknown()
    {
        var result = Make.Result(Make.Run(Redirected(0)), Make.Run(Make.Steady("api", 5)));

        Assert.Equal(CheckVerdict.NoData, Assert.Single(result.Judge("redirects == 0%").Checks).Verdict);
        Assert.DoesNotContain(result.Metrics, row => row.Metric == "redirects");
    }

    [Fact]
    public void A_step_that_is_not_HTTP_has_none() =>
        Assert.Null(new SimulatedLoad().Run(SimulatedLoad.Rate(5, 1), _ => 0.01).TotalSummary.Counts.Redirected);

    [Fact]
    public void A_rule_passes_over_a_script_beside_a_request()
    {
        var result = Make.Result(Redirected(0), Make.Steady("script", 5)).Judge("redirects == 0%");

        Assert.Equal([("api", CheckVerdict.Pass)], result.Checks.Select(check => (check.Series, check.Verdict)));
    }

    [Theory]
    [InlineData(-1)]
    [InlineData(101)]
    public void An_impossible_count_is_refused(long count) =>
        Assert.Contains(
            "contradict",
            Make.Refusal(() => ResultFile.Read(ResultFile.Write(Make.Result(Redirected(count))), "run.json"))
        );

    private static SeriesData Redirected(long count)
    {
        var series = Make.Steady("api", 5, count: 100);
        return series with { Counts = series.Counts with { Redirected = count } };
    }
}
