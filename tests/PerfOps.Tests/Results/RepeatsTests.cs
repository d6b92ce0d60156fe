using PerfOps.Comparison.Baselines;
using PerfOps.Comparison.Tolerances;

namespace PerfOps.Tests.Results;

public class RepeatsTests
{
    [Fact]
    public void Runs_stay_apart_while_their_histograms_pool()
    {
        var merged = MergedFindings.OfRepeats([
            Make.Result(Make.Steady("api", 10, 900)),
            Make.Result(Make.Steady("api", 100, 100)),
        ]);

        Assert.Equal([10, 100], merged.Runs.Select(run => run.P50Ms));
        Assert.Equal(
            (1000, 10, 100, 50),
            (merged.Total.Count, merged.Total.P50Ms, merged.Total.P95Ms, merged.Total.Rps)
        );
    }

    [Fact]
    public void Rules_are_judged_again_on_the_pooled_runs()
    {
        var merged = MergedFindings.OfRepeats([Make.Repeats(10).Judge("p95 < 50ms"), Make.Repeats(100)]);

        Assert.Equal((100, Verdict.Fail), (Assert.Single(merged.Checks).Actual, merged.Verdict));
    }

    [Fact]
    public void A_failed_comparison_or_an_abort_survives_the_merge()
    {
        var regressed = BaselineComparison.Compare(Make.Repeats(100), Make.Repeats(10), new Tolerance());
        var aborted = Make.Result(Make.Run(Make.Steady("api", 10)) with { AbortReason = "Stopped." });

        Assert.Equal(Verdict.Fail, MergedFindings.OfRepeats([Make.Repeats(10), regressed]).Verdict);
        Assert.Equal(RunStatus.Aborted, MergedFindings.OfRepeats([Make.Repeats(10), aborted]).Status);
    }

    [Fact]
    public void Two_failures_do_not_add_up_to_a_pass() =>
        Assert.Equal(
            Verdict.Fail,
            MergedFindings
                .OfRepeats([Make.Repeats(10).Judge("count > 1500"), Make.Repeats(10).Judge("count > 1500")])
                .Verdict
        );

    [Fact]
    public void One_run_cannot_count_twice()
    {
        var result = Make.Repeats(10);

        Assert.Contains("twice", Make.Refusal(() => RepeatMerger.Merge([result, result])));
    }

    [Fact]
    public void Different_workloads_are_no_repeats()
    {
        static PerfResult Of(string load) =>
            Make.Result(Make.Run(Make.Steady("api", 10)) with { Workload = new(load, load, load) });

        Assert.Contains(
            "api at 5/s against api at 9/s",
            Make.Refusal(() => RepeatMerger.Merge([Of("5/s"), Of("9/s")]))
        );
    }

    [Fact]
    public void Stated_percentiles_are_never_averaged()
    {
        static PerfResult Of(double p95) =>
            Make.Result(
                new SeriesData
                {
                    Name = "api",
                    Stated = new Dictionary<string, double> { ["p95"] = p95 },
                }
            );

        var merged = RepeatMerger.Merge([Of(10), Of(20)]);

        Assert.Null(merged.Series[0].P95Ms);
        Assert.Contains("no pooled figures", Assert.Single(merged.Warnings));
    }
}
