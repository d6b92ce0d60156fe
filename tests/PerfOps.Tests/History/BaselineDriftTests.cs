using PerfOps.Comparison.Tolerances;
using PerfOps.History;

namespace PerfOps.Tests.History;

/// <summary>Nightly jobs that compare with a history, add to it and prune it.</summary>
public class BaselineDriftTests
{
    private readonly List<HistoryEntry> history = [];

    [Theory]
    [InlineData(110, false, Verdict.Warn)]
    [InlineData(130, true, Verdict.Warn)]
    [InlineData(130, false, Verdict.Fail)]
    public void A_slowdown_stays_a_finding_however_often_it_is_added_and_pruned(
        double time,
        bool advisory,
        Verdict verdict
    )
    {
        Nights([100, 101, 99, 100, 100], keep: 5);

        Assert.All(Nights(Enumerable.Repeat(time, 15), keep: 5, advisory: advisory), one => Assert.Equal(verdict, one));
    }

    [Theory]
    [Slow]
    [InlineData(3)]
    [InlineData(100)]
    public void Small_steps_fail_once_they_add_up_with_no_pin_and_whatever_is_pruned(int keep)
    {
        var verdicts = Nights(Enumerable.Range(0, 37).Select(night => 100 * Math.Pow(1.005, night)), keep);

        Assert.InRange(verdicts.IndexOf(Verdict.Fail), 28, 36);
        Assert.Contains("since the history began", history[^1].Result.Summary);
    }

    [Fact]
    public void One_wild_night_in_the_history_does_not_excuse_a_slowdown()
    {
        foreach (var time in new[] { 100, 103, 97, 100, 180, 101, 99, 100, 102, 98 })
        {
            history.Add(new("", Night(time, requests: 1)));
        }

        Assert.Equal(Verdict.Fail, Compare(Night(145, requests: 1)).Verdict);
    }

    [Fact]
    public void A_lucky_first_night_fails_no_later_one_and_only_a_pin_replaces_it()
    {
        var verdicts = Nights([80, 100, 101, 99, 100, 100], keep: 100);

        Assert.All(verdicts, verdict => Assert.Equal(Verdict.Warn, verdict));
        Assert.Contains("may have been lucky", history[^1].Result.Summary);
        Assert.Equal(Verdict.Fail, Compare(Night(200)).Verdict);

        history[^1] = new("", new HistoryStamp(new(), TimeProvider.System, Pin: true).Apply(history[^1].Result));
        Assert.Equal(Verdict.Pass, Compare(Night(100)).Verdict);
    }

    [Theory]
    [InlineData("main", 300)]
    [InlineData(null, 300)]
    [InlineData("new-idea", 300)]
    [InlineData("young", 300)]
    [InlineData("faster-idea", 100)]
    public void A_branch_goes_by_its_own_runs_when_it_has_enough_and_else_by_the_main_branch(
        string branch,
        double level
    )
    {
        Add("main", 300, count: 3);
        Add("faster-idea", 100, count: 10);
        Add("young", 500, count: 1);

        var result = Compare(Night(300).On(new(Branch: branch)));

        Assert.Equal(level, result.Comparisons[0].Baseline);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void A_history_of_strange_branches_says_which_one_it_took()
    {
        Add("a", 300, count: 3);
        Add("b", 100, count: 1);

        Assert.Contains("the branch 'a'", Assert.Single(Compare(Night(300)).Warnings));
    }

    [Fact]
    public void A_baseline_starts_with_its_key_figures_a_series_to_a_line()
    {
        var result = Make.Result(Make.Steady("home", 5), Make.Steady("pay", 250, 99, failed: 1));

        var text = ResultFile.WriteBaseline(result);

        Assert.Equal(
            [
                "\"home: p50 5 ms, p95 5 ms, p99 5 ms, errors 0%, rps 100/s\",",
                "\"pay: p50 250 ms, p95 250 ms, p99 250 ms, errors 1%, rps 9.9/s\"",
            ],
            text.Split('\n')[4..6].Select(line => line.Trim())
        );
        Assert.Equal(ResultFile.Write(result), ResultFile.Write(ResultFile.Read(text, "baseline.json")));
    }

    private static PerfResult Night(double milliseconds, int requests = 1000) =>
        Make.Result(Make.Steady("api", milliseconds, requests));

    private void Add(string branch, double milliseconds, int count) =>
        history.AddRange(
            Enumerable.Range(0, count).Select(_ => new HistoryEntry("", Night(milliseconds).On(new(Branch: branch))))
        );

    private PerfResult Compare(PerfResult tonight, bool advisory = false) =>
        new Baseline("None yet.", History: new([.. history], 10)).Compare(
            tonight,
            new Tolerance { Advisory = advisory }
        );

    private List<Verdict> Nights(IEnumerable<double> milliseconds, int keep, bool advisory = false)
    {
        var verdicts = new List<Verdict>();
        foreach (var time in milliseconds)
        {
            var stored = ResultFile.Read(ResultFile.Write(Compare(Night(time), advisory)), "night.json");
            history.Add(new("", stored));
            history.RemoveAll(new HistoryFilter().Surplus(history, keep).ToHashSet().Contains);
            verdicts.Add(stored.Verdict);
        }

        return verdicts;
    }
}
