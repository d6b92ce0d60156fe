using PerfOps.Comparison.Baselines;
using PerfOps.Comparison.Tolerances;

namespace PerfOps.Tests.Comparison;

/// <summary>What noise, a warm-up or a throttled Pi may excuse, and what a comparison then shows.</summary>
public class TrustTests
{
    private static readonly double[] Wild = [40, 60, 100, 160, 250];

    public static TheoryData<string> Methods => [.. Enum.GetNames<ComparisonMethod>()];

    [Theory]
    [InlineData(1.61, 5, "MayBeNoise")]
    [InlineData(1.61, 3, "MayBeNoise")]
    [InlineData(1.2, 5, "MayBeNoise")]
    [InlineData(1.1, 5, "TooNoisy")]
    [InlineData(0.9, 5, "TooNoisy")]
    public void Runs_that_scatter_widely_give_no_clean_pass(double factor, int runs, string code)
    {
        var current = Wild.Skip((Wild.Length - runs) / 2).Take(runs).Select(time => time * factor);

        var result = Compare(Make.Repeats([.. current]), Make.Repeats(Wild));

        Assert.Equal((ComparisonVerdict.Inconclusive, code), (Median(result).Verdict, Median(result).Code));
        Assert.DoesNotContain(result.Comparisons, row => row.Code == "WithinNoise");
    }

    [Fact]
    public void One_run_that_is_half_as_slow_again_is_open_however_wild_its_baseline() =>
        Assert.Equal("MayBeNoise", Median(Compare(Make.Repeats(161), Make.Repeats(Wild))).Code);

    [Fact]
    public void A_thin_tail_is_not_called_unchanged_beside_a_median_that_is_open()
    {
        static PerfResult Of(double factor) =>
            Make.Result([.. Wild.Select(time => Make.Run(Make.Steady("api", time * factor, 1)))]);

        var latencies = Compare(Of(1.61), Of(1)).Comparisons.Where(row => row.Unit == "ms").ToList();

        Assert.Equal(["MayBeNoise", "MayBeNoise", "MayBeNoise"], latencies.Select(row => row.Code));
    }

    [Fact]
    public void With_three_runs_a_side_no_change_over_the_limit_passes()
    {
        var random = new Random(1);
        var rows = Enumerable
            .Range(0, 200)
            .Select(_ =>
            {
                var noise = random.NextDouble() / 2;
                PerfResult Side() =>
                    Make.Timed([.. Enumerable.Range(0, random.Next(3, 8)).Select(_ => 100 * random.Noise(noise))]);
                return Median(Compare(Side(), Side()));
            })
            .Where(row => row.ChangePercent > 15 || row.HighPercent > 30)
            .ToList();

        Assert.InRange(rows.Count, 50, 200);
        Assert.DoesNotContain(rows, row => row.Severity == Verdict.Pass);
    }

    [Fact]
    public void Noise_alone_does_not_keep_a_result_out_of_its_history()
    {
        var noisy = Compare(Make.Timed([.. Wild.Select(time => time * 1.1)]), Make.Timed(Wild));
        var slower = Compare(Make.Timed([.. Wild.Select(time => time * 1.3)]), Make.Timed(Wild));

        Assert.Equal((Verdict.Warn, true), (noisy.Verdict, BaselineValidator.IsGoodInHistory(noisy)));
        Assert.False(BaselineValidator.IsGoodInHistory(slower));
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_first_run_is_shown_beside_the_figure_that_the_baselines_first_run_measured(string method)
    {
        double[] warming = [76, 50, 50, 70, 70];
        var runs = warming.Select((time, index) => Make.Run(Make.Steady("api", time)) with { IsExtra = index > 0 });

        var result = Compare(Make.Repeats(76), Make.Result([.. runs]), method);

        Assert.All(result.Comparisons.Where(row => row.Unit == "ms"), row => Assert.Equal(76, row.Baseline));
        Assert.Equal(Verdict.Pass, result.Verdict);
        Assert.Equal(method == "Auto", Median(result).Reason.Contains("1 run against 5, at the level of the first)"));
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_creep_is_shown_beside_the_level_at_which_the_history_began(string method)
    {
        double[] nights = [100, 100, 100, 100, 100, 190, 200, 204, 205];
        var history = Make.History([.. nights.Select(time => Make.Repeats(time))], 4);

        var result = history.Compare(Make.Repeats(202), new() { Method = Enum.Parse<ComparisonMethod>(method) });

        Assert.Equal(("Creep", 100), (Median(result).Code, Median(result).Baseline));
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_throttled_Pi_excuses_no_gross_change_under_any_method(string method)
    {
        static PerfResult Hot(double time) =>
            Make.Result(Make.Run(Make.Steady("api", time)) with { ThrottledPercent = 50 });

        Assert.Equal(Verdict.Warn, Compare(Hot(140), Make.Repeats(100), method).Verdict);
        Assert.Equal(Verdict.Fail, Compare(Hot(200), Make.Repeats(100), method).Verdict);
    }

    private static PerfResult Compare(PerfResult current, PerfResult baseline, string method = "Auto") =>
        BaselineComparison.Compare(current, baseline, new() { Method = Enum.Parse<ComparisonMethod>(method) });

    private static ComparisonRow Median(PerfResult result) => result.Comparisons.First(row => row.Metric == "p50");
}
