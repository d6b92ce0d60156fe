using PerfOps.Comparison.FreshPairs;
using PerfOps.Comparison.Tolerances;
using PerfOps.Reports.Formats.Markdown;
using PerfOps.Reports.Model;
using static PerfOps.Results.ComparisonVerdict;

namespace PerfOps.Tests.Comparison;

public class FreshPairsJudgeTests
{
    private static readonly double[] Jitter = [1.01, 0.99, 1.02, 0.98, 1, 1.005];

    [Theory]
    [InlineData(1, Unchanged, Verdict.Pass)]
    [InlineData(1.03, Unchanged, Verdict.Pass)]
    [InlineData(1.1, Regressed, Verdict.Fail)]
    [InlineData(0.8, Improved, Verdict.Pass)]
    public void Six_calm_pairs_settle_a_median(double factor, ComparisonVerdict ofRow, Verdict verdict)
    {
        var (result, pairs) = Compare(pair => (Side(10), Side(10 * factor * Jitter[pair % 6])));

        Assert.Equal((6, ofRow, verdict), (pairs, Row(result, "p50").Verdict, result.Verdict));
        Assert.Equal(100 * (factor - 1), Row(result, "p50").ChangePercent.Value, 0);
    }

    [Fact]
    public void A_pass_says_what_it_could_have_seen_and_what_got_better()
    {
        var (result, _) = Compare(pair => (Side(10), Side(8 * Jitter[pair % 6])));

        Assert.Contains("better than the baseline (6 pairs of processes)", result.Summary);
        Assert.Contains("a change of 3% or more", result.Summary);
    }

    [Theory]
    [InlineData(1, 3.5, Verdict.Pass)]
    [InlineData(1.1, 0.3, Verdict.Fail)]
    public void A_wild_pair_decides_nothing(double factor, double wild, Verdict verdict) =>
        Assert.Equal(
            verdict,
            Compare(pair => (Side(10), Side(10 * (pair == 0 ? wild : factor * Jitter[pair % 6])))).Result.Verdict
        );

    [Fact]
    public void A_machine_that_changes_its_speed_between_pairs_needs_no_allowance() =>
        Assert.Equal(
            Verdict.Pass,
            Compare(pair => (Side(10 + (5 * pair)), Side((10 + (5 * pair)) * Jitter[pair % 6]))).Result.Verdict
        );

    [Fact]
    public void A_gross_change_fails_after_three_pairs()
    {
        var (result, pairs) = Compare(pair => (Side(10), Side(25 + (20 * pair))));

        Assert.Equal((3, "Gross"), (pairs, Row(result, "p50").Code));
    }

    [Fact]
    public void Pairs_that_never_agree_are_inconclusive_when_the_time_runs_out()
    {
        var (result, pairs) = Compare(pair => (Side(10), Side(pair % 2 == 0 ? 15 : 7)));

        Assert.Equal((20, Inconclusive, Verdict.Warn), (pairs, Row(result, "p50").Verdict, result.Verdict));
        Assert.Contains("-MaxDuration", Row(result, "p50").Reason);
    }

    [Theory]
    [InlineData(5, Regressed)]
    [InlineData(0.1, Watch)]
    public void Processor_time_fails_by_itself_unless_it_is_a_trifle_of_the_request(
        double milliseconds,
        ComparisonVerdict verdict
    )
    {
        var (result, _) = Compare(pair => (Side(10, milliseconds), Side(10, milliseconds * 1.2 * Jitter[pair % 6])));

        Assert.Equal((Unchanged, verdict), (Row(result, "p50").Verdict, Row(result, "cpu_per_request").Verdict));
    }

    [Fact]
    public void A_tail_has_a_wider_limit()
    {
        static Run WithTail(double slow) =>
            Make.Run(Make.Series("api", [.. Enumerable.Repeat(10.0, 90), .. Enumerable.Repeat(slow, 10)]));

        var (result, _) = Compare(pair => (WithTail(20), WithTail(27 * Jitter[pair % 6])));

        Assert.Equal(Regressed, Row(result, "p95").Verdict);
        Assert.Equal([5, 25, 50], result.Comparisons.Select(row => row.LimitPercent).OfType<double>());
    }

    [Theory]
    [InlineData("404", New)]
    [InlineData("500", NotComparable)]
    public void Only_an_endpoint_that_the_baseline_does_not_know_is_new(string status, ComparisonVerdict verdict)
    {
        var failing = Make.Series("added", [], failed: 50) with
        {
            StatusCodes = new Dictionary<string, long> { [status] = 50 },
        };

        var (result, _) = Compare(_ =>
            (Make.Run(Make.Steady("api", 10), failing), Make.Run(Make.Steady("api", 10), Make.Steady("added", 90)))
        );

        Assert.Equal(
            (verdict, Verdict.Warn),
            (result.Comparisons.First(row => row.Series == "added").Verdict, result.Verdict)
        );
    }

    [Theory]
    [InlineData(25, 1)]
    [InlineData(10, 4)]
    public void Rounds_in_which_both_sides_are_slow_are_left_out_but_not_those_in_which_one_is(
        double baselineLater,
        double factor
    )
    {
        var rounds = new PairedRounds();
        for (var round = 0; round < 20; round++)
        {
            rounds.Add(Side(round < 6 ? 10 : baselineLater), Side(round < 6 ? 10 : 40));
        }

        Assert.Equal(Math.Log(factor), rounds.LogRatios()["api"], 2);
    }

    [Fact]
    public void A_pair_that_was_busy_throughout_is_known_by_the_one_before()
    {
        var (earlier, busy) = (new PairedRounds(), new PairedRounds());
        earlier.Add(Side(10), Side(10));
        busy.Add(Side(20), Side(30));

        Assert.Equal((20, 0), (busy.CalmTime(null).TotalSeconds, busy.CalmTime(earlier.CalmPace).TotalSeconds));
    }

    [Theory]
    [InlineData(new[] { 9.0, 6, 5, 5, 5 }, -1, false)]
    [InlineData(new[] { 9.0, 6, 5, 5, 20, 5 }, -1, true)]
    [InlineData(new[] { 9.0, 9, 9, 9, 9 }, 2, false)]
    public void A_process_is_warm_when_it_has_stopped_gaining_and_compiling(double[] latencies, int busyAt, bool isWarm)
    {
        var state = new SteadyState();
        foreach (var (index, latency) in latencies.Index())
        {
            state.Add(latency, hasWorkedOn: index == busyAt);
        }

        Assert.Equal(isWarm, state.IsReached);
    }

    [Fact]
    public void The_comment_leads_with_one_line_and_the_changes_with_their_intervals()
    {
        var (result, _) = Compare(pair => (Side(10), Side(11 * Jitter[pair % 6])));

        var open = new MarkdownReport()
            .Render(Report.Of([result], []))
            .Split("<details>")[0]
            .Split('\n', StringSplitOptions.RemoveEmptyEntries);

        Assert.StartsWith("**Verdict:** api: p50 went from 10 ms to 11 ms", open[1]);
        Assert.EndsWith("| Change | 90% interval | Limit |", open[3]);
        Assert.Matches(@"Regressed \| api \| p50 .* \+7\.\d% to \+12\.\d% \| 5% \|$", open[5]);
        Assert.DoesNotContain(open, line => line.Contains("errors"));
    }

    [Theory]
    [InlineData(1.05, Verdict.Pass)]
    [InlineData(1.1, Verdict.Fail)]
    public void Required_sensitivity_adds_pairs_until_the_limit_can_be_seen_or_fails(double swing, Verdict verdict)
    {
        (Run, Run) Measure(int pair) => (Side(10), Side(pair % 2 == 0 ? 10 * swing : 10 / swing));

        var plain = Compare(Measure);
        var (result, pairs) = Compare(Measure, new() { RequiresSensitivity = true });

        Assert.Equal((Verdict.Pass, true), (plain.Result.Verdict, Row(plain.Result, "p50").ReachPercent > 5));
        Assert.Equal((verdict, true), (result.Verdict, pairs > plain.Pairs));
        Assert.Equal(verdict == Verdict.Pass, Row(result, "p50").ReachPercent <= 5);
        Assert.Equal(verdict == Verdict.Fail, result.Summary.Contains("A longer -MaxDuration"));
    }

    private static Run Side(double milliseconds, double processorTime = 1)
    {
        var value = new SparseHistogramBuilder();
        value.Add(processorTime);
        return Make.Run(Make.Steady("api", milliseconds, 50))
            .WithResources([new Resource("cpu_per_request", "ms", value.Build(), [])]);
    }

    private static ComparisonRow Row(PerfResult result, string metric) =>
        result.Comparisons.First(row => row.Metric == metric);

    private static (PerfResult Result, int Pairs) Compare(
        Func<int, (Run Baseline, Run Candidate)> measure,
        Tolerance limits = null
    )
    {
        var judge = new FreshPairsJudge(new FreshPairsOptions(limits ?? new Tolerance()));
        var runs = new List<Run>();
        do
        {
            var (baseline, candidate) = measure(runs.Count);
            runs.Add(candidate);
            judge.Add(new MeasuredPair(baseline, candidate, new Dictionary<string, double>()));
        } while (!judge.IsSettled() && runs.Count < 20);

        return (judge.Conclude(Make.Result([.. runs])), runs.Count);
    }
}
