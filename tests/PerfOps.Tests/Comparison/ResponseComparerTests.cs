using PerfOps.Comparison.Baselines;
using PerfOps.Comparison.Tolerances;

namespace PerfOps.Tests.Comparison;

public class ResponseComparerTests
{
    private static readonly SimulatedReply Usual = new(100);

    [Theory]
    [InlineData("200", 4000, true, "redirects")]
    [InlineData("204", 4000, false, "status_204")]
    [InlineData("200", 20, false, "size_p50")]
    [InlineData("200", 90_000, false, "size_p50")]
    public void Quick_replies_of_another_kind_fail_even_when_advisory_and_are_no_improvement(
        string status,
        long bytes,
        bool isRedirected,
        string metric
    )
    {
        var result = Compare(Run(_ => new(2, status, bytes, isRedirected)), Run(_ => Usual));

        Assert.Equal(metric, Assert.Single(result.Comparisons, row => row.Severity == Verdict.Fail).Metric);
        Assert.DoesNotContain(result.Comparisons, row => row.Verdict == ComparisonVerdict.Improved);
    }

    [Fact]
    public void Replies_that_change_for_a_part_of_the_run_fail_too() =>
        Assert.Equal(
            Verdict.Fail,
            Compare(Run(request => Usual with { Bytes = request.Second > 3 ? 2 : 4000 }), Run(_ => Usual)).Verdict
        );

    [Fact]
    public void Redirects_that_the_baseline_had_and_sizes_that_always_vary_pass()
    {
        var random = new Random(1);
        PerfResult Varied() => Run(_ => Usual with { IsRedirected = true, Bytes = (long)(4000 * random.Noise(1)) });

        Assert.All(Enumerable.Range(0, 30), _ => Assert.Equal(Verdict.Pass, Compare(Varied(), Varied()).Verdict));
    }

    [Fact]
    public void A_reply_that_grows_with_its_data_passes() =>
        Assert.Equal(Verdict.Pass, Compare(Run(_ => Usual with { Bytes = 90_000 }), Run(_ => Usual)).Verdict);

    [Fact]
    public void A_rule_on_such_replies_takes_the_judgement_over()
    {
        var redirected = Run(_ => Usual with { IsRedirected = true }).Judge("redirects <= 100%");

        Assert.Equal(Verdict.Pass, Compare(redirected, Run(_ => Usual)).Verdict);
    }

    [Theory]
    [InlineData(2, Verdict.Fail)]
    [InlineData(100, Verdict.Pass)]
    public void Against_a_baseline_that_did_not_count_redirects_they_fail_only_when_far_quicker(
        double time,
        Verdict verdict
    ) =>
        Assert.Equal(
            verdict,
            Compare(Run(_ => new(time, IsRedirected: true)), Make.Result(Make.Steady("api", 100, 100))).Verdict
        );

    private static PerfResult Run(Func<SimulatedRequest, SimulatedReply> answer) =>
        new SimulatedService(answer).Run(SimulatedTest.Plan("Rate: 10\nDuration: 5s"));

    private static PerfResult Compare(PerfResult current, PerfResult baseline) =>
        BaselineComparison.Compare(current, baseline, new Tolerance { Advisory = true });
}
