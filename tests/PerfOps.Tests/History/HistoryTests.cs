using System.IO.Compression;
using PerfOps.Comparison.Tolerances;
using PerfOps.History;

namespace PerfOps.Tests.History;

public sealed class HistoryTests : IDisposable
{
    private readonly TempFolder folder = new();
    private int nights;

    private HistoryFolder History => new(folder.Path("history"));

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Jobs_that_write_in_the_same_second_lose_nothing_and_a_result_is_kept_once()
    {
        var results = Enumerable.Range(1, 12).Select(value => Night(value, day: 1)).ToList();

        Parallel.ForEach(results.Concat(results), History.Add);

        Assert.Equal(Enumerable.Range(1, 12), History.Read().Select(entry => (int)entry.Result.Total.MaxMs).Order());
    }

    [Theory]
    [InlineData("broken.json", "{ \"formatVersion\": 1, ")]
    [InlineData("20260101-030000-shop-0123456789ab.json", "<<<<<<< HEAD")]
    [InlineData("20260101-030000-shop-0123456789ab.json", "{}")]
    [InlineData("20260101-030000-shop-0123456789ab.json", "")]
    public void A_damaged_result_is_an_error_that_names_it(string name, string text)
    {
        History.Add(Night(10));
        folder.Write($"history/old/{name}", text);

        Assert.Contains(name, Make.Refusal(() => History.Results()));
    }

    [Theory]
    [InlineData("<<<<<<< HEAD")]
    [InlineData("{}")]
    [InlineData("[1]")]
    [InlineData("")]
    public void A_file_that_is_no_result_only_warns(string text)
    {
        History.Add(Night(10));
        var stray = folder.Write("history/notes.json", text);
        var warnings = new List<string>();

        Assert.Single(new HistoryFolder(Path.GetDirectoryName(stray), warnings.Add).Results());
        Assert.Contains("notes.json is no result", Assert.Single(warnings));
    }

    [Fact]
    public void A_long_history_is_compared_by_reading_only_its_first_and_last_results()
    {
        var reads = new HashSet<int>();
        var entries = Enumerable
            .Range(0, 500)
            .Select(night =>
            {
                var result = Night(100);
                return new HistoryEntry(
                    "",
                    ResultHead.Of(result),
                    () =>
                    {
                        reads.Add(night);
                        return result;
                    }
                );
            });

        var compared = new HistoryBaseline([.. entries], 10).Compare(Night(130), new Tolerance());

        Assert.Equal(Verdict.Fail, compared.Verdict);
        Assert.Equal([.. Enumerable.Range(0, 5), .. Enumerable.Range(490, 10)], reads.Order());
    }

    [Theory]
    [InlineData("format-1")]
    [InlineData("release-c76b47d")]
    public void The_head_of_a_stored_file_says_what_the_whole_does(string release) =>
        Assert.All(
            Directory.GetFiles(Checkout.Path($"tests/fixtures/{release}/history")),
            path =>
            {
                using var file = File.OpenRead(path);
                var head = ResultHead.TryRead(file);
                var whole = ResultHead.Of(ResultFile.Read(File.ReadAllText(path), path));
                Assert.Equal((whole with { Runs = null }, whole.Run), (head with { Runs = null }, head.Run));
            }
        );

    [Fact]
    public void An_old_file_that_is_cut_off_is_an_error_though_nothing_needs_it()
    {
        Enumerable.Range(1, 30).ToList().ForEach(value => History.Add(Night(value)));
        var oldest = History.Read()[0].File;
        File.WriteAllText(oldest, File.ReadAllText(oldest)[..^20]);

        Assert.Contains(Path.GetFileName(oldest), Make.Refusal(() => History.Read()));
    }

    [Fact]
    public void A_zipped_history_is_restored_with_its_pin()
    {
        History.Add(Night(10, pin: true));
        History.Add(Night(11));
        ZipFile.CreateFromDirectory(folder.Path("history"), folder.Path("backup.zip"));
        var restored = new HistoryFolder(folder.Path("restored"));

        new HistoryFolder(folder.Path("backup.zip")).Results().ForEach(restored.Add);

        Assert.Equal(History.Results().Select(ResultFile.Write), restored.Results().Select(ResultFile.Write));
        Assert.NotNull(restored.Results()[0].PinnedAt);
    }

    [Fact]
    public void The_baseline_is_the_last_good_runs_of_the_same_test_and_never_the_result_itself()
    {
        var tonight = Night(130, day: 50);
        List<PerfResult> history =
        [
            Night(500),
            Night(99),
            Night(100),
            Night(900).Judge("p50 < 1"),
            Night(101),
            new PerfResult("other", Night(700).Data.Runs),
            tonight,
        ];

        var row = Assert.Single(Make.History(history, 3).Compare(tonight, new Tolerance()).Comparisons);

        Assert.Equal((100, ComparisonVerdict.Regressed), (Math.Round(row.Baseline.Value), row.Verdict));
        Assert.Contains("1 run against 3", row.Reason);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_creep_of_one_percent_a_commit_is_caught_soon_after_it_passes_the_limit(bool pin)
    {
        List<PerfResult> history = [Night(100, pin: pin)];
        for (var commit = 1; commit <= 40; commit++)
        {
            history.Add(Make.History(history, 10).Compare(Night(100 * Math.Pow(1.01, commit)), new Tolerance()));
        }

        Assert.InRange(history.FindIndex(result => result.Verdict == Verdict.Fail), 15, 19);
    }

    [Theory]
    [InlineData(100, false)]
    [InlineData(145, true)]
    public void A_lucky_pin_is_judged_by_the_noise_of_the_history(double tonight, bool fails)
    {
        List<PerfResult> history =
        [
            Night(85, pin: true),
            .. new[] { 120, 100, 90, 115, 105, 95, 110, 88, 118, 102 }.Select(value => Night(value)),
        ];

        Assert.Equal(fails, Make.History(history, 10).Compare(Night(tonight), new Tolerance()).Verdict == Verdict.Fail);
    }

    [Fact]
    public void A_pin_outlives_a_change_of_steps_and_warns_on_other_hardware()
    {
        static PerfResult With(PerfResult result, string steps) =>
            new(result.Data with { Runs = [result.Data.Runs[0] with { Workload = new(steps, "load", "") }] });

        var changed = Make.History([With(Night(100, pin: true), "a"), With(Night(130), "ab")], 10)
            .Compare(With(Night(131), "ab"), new Tolerance());
        var moved = Make.History([Night(10, pin: true).On(new(Cores: 8)), Night(20).On(new(Cores: 2))], 10)
            .Compare(Night(20).On(new(Cores: 2)), new Tolerance());

        Assert.Contains("since the pinned baseline", changed.Summary);
        Assert.Contains("from other hardware", Assert.Single(moved.Warnings));
    }

    [Fact]
    public void A_failed_result_is_pinned_only_by_force_and_then_is_the_new_level()
    {
        var slow = Night(200, day: 9).Judge("p50 < 1");
        var stamp = new HistoryStamp(new(), TimeProvider.System, Pin: true);

        List<PerfResult> history = [Night(100), Night(100), Night(100), (stamp with { Force = true }).Apply(slow)];

        Assert.Contains("-Force", Make.Refusal(() => stamp.Apply(slow)));
        Assert.Equal(Verdict.Pass, Make.History(history, 10).Compare(Night(201), new Tolerance()).Verdict);
    }

    [Theory]
    [InlineData("Pi", 400, 0)]
    [InlineData("M4", 100, 1)]
    public void History_from_matching_hardware_is_preferred(string processor, double baseline, int warnings)
    {
        List<PerfResult> history = [Night(400).On(new(Processor: "Pi")), Night(100).On(new(Processor: "Xeon"))];

        var result = Make.History(history, 1).Compare(Night(400).On(new(Processor: processor)), new Tolerance());

        Assert.Equal((baseline, warnings), (result.Comparisons[0].Baseline, result.Warnings.Count));
    }

    [Fact]
    public void Pruning_spares_the_pin_and_each_branchs_newest()
    {
        foreach (
            var result in new[] { Night(1, pin: true), Night(2), Night(3).On(new(Branch: "fix")), Night(4), Night(5) }
        )
        {
            History.Add(result);
        }

        Assert.Equal(
            [2, 4],
            new HistoryFilter().Surplus(History.Read(), keep: 1).Select(entry => entry.Result.Total.MaxMs.Value)
        );
        Assert.Equal(
            [2],
            new HistoryFilter(Before: DateTimeOffset.UnixEpoch.AddDays(2.5))
                .Surplus(History.Read(), keep: 0)
                .Select(entry => entry.Result.Total.MaxMs.Value)
        );
    }

    private PerfResult Night(double milliseconds, int? day = null, bool pin = false)
    {
        var time = DateTimeOffset.UnixEpoch.AddDays(day ?? ++nights);
        var result = Make.Result(Make.Steady("api", milliseconds, 100) with { IsBenchmark = true });
        return new PerfResult(
            result.Data with
            {
                Runs = [result.Data.Runs[0] with { StartedAt = time }],
                PinnedAt = pin ? time : null,
            }
        );
    }
}
