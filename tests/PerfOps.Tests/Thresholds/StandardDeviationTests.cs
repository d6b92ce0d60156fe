using MathNet.Numerics.Statistics;
using PerfOps.Comparison.Baselines;
using PerfOps.Comparison.Tolerances;

namespace PerfOps.Tests.Thresholds;

public class StandardDeviationTests
{
    [Fact]
    public void It_is_that_of_the_samples_of_all_runs()
    {
        var random = new Random(1);
        var times = Enumerable.Range(0, 2000).Select(index => (index < 1000 ? 20 : 60) * random.Noise(0.5)).ToList();
        var result = Make.Result(
            Make.Run(Make.Series("api", times[..1000])),
            Make.Run(Make.Series("api", times[1000..]))
        );

        var check = result.Judge("stddev < 10ms").Checks.Single();

        Assert.Equal(CheckVerdict.Fail, check.Verdict);
        Assert.Equal(times.StandardDeviation(), check.Actual.Value, 0.035);
    }

    [Theory]
    [InlineData(2, CheckVerdict.Pass)]
    [InlineData(1, CheckVerdict.NoData)]
    public void Equal_samples_have_none_and_one_sample_shows_nothing(int count, CheckVerdict verdict) =>
        Assert.Equal(verdict, Make.Result(Make.Steady("api", 12.345, count)).Judge("stddev == 0").Checks[0].Verdict);

    [Fact]
    public void A_sources_own_metric_of_that_name_keeps_it()
    {
        var own = new CustomMetric("", MetricDirection.LowerIsBetter, SparseHistogramBuilder.Of([7]));
        var result = Make.Result(
            Make.Steady("api", 1) with
            {
                Custom = new Dictionary<string, CustomMetric> { ["stddev"] = own },
            }
        );

        Assert.Equal(7, result.Judge("stddev < 9").Checks.Single().Actual);
    }

    [Fact]
    public void A_summary_that_states_it_is_judged_by_that()
    {
        var table = Imports.Text("nbomber.csv").Replace("ok_75_percent", "ok_std_dev");

        Assert.Equal(1.5, Imports.Fixture("nbomber.md").Figure("buy/login", "stddev"));
        Assert.Equal(17.5, Imports.Read(table).Figure("buy/login", "stddev"));
        Assert.Equal(CheckVerdict.NoData, Imports.Fixture("nbomber.csv").Judge("stddev < 2").Checks[0].Verdict);
    }

    [Theory]
    [InlineData(40, false)]
    [InlineData(5000, true)]
    public void One_slow_request_does_not_fail_a_comparison_unless_it_is_gross(double slowest, bool fails)
    {
        static PerfResult With(double slowest) =>
            Make.Result(
                Make.Series("api", Enumerable.Range(0, 999).Select(index => 20.0 + (index % 2)).Append(slowest))
            );

        var compared = BaselineComparison.Compare(With(slowest), With(21), new Tolerance { Metrics = ["stddev"] });

        Assert.Equal(fails, compared.Verdict == Verdict.Fail);
    }
}
