using PerfOps.Comparison.Baselines;
using PerfOps.Results;
using PerfOps.Thresholds;

namespace PerfOps.History;

/// <summary>Picks results from a history. Names may hold * and ?; what is null picks all.</summary>
internal sealed record HistoryFilter(
    string? Name = null,
    string? Branch = null,
    string? Host = null,
    DateTimeOffset? Since = null,
    DateTimeOffset? Before = null
)
{
    /// <summary>Equal for results of one test, which has one name and one load.</summary>
    public static (string Name, string? Load) TestOf(PerfResult result) =>
        (result.Name, result.Data.Runs[0].Workload?.LoadFingerprint);

    public bool Takes(PerfResult result)
    {
        static bool Fits(string? pattern, string? value) =>
            pattern is null || (value is not null && Rule.Matches(pattern, value));

        var machine = result.Data.Runs[0].Environment;
        return Fits(Name, result.Name)
            && Fits(Branch, machine.Branch)
            && Fits(Host, machine.Host)
            && (Since is null || result.StartedAt >= Since)
            && (Before is null || result.StartedAt < Before);
    }

    /// <summary>What pruning removes: those picked, but for what each test, branch and hardware still needs.</summary>
    /// <param name="entries">Oldest first.</param>
    /// <param name="keep">How many of the newest stay.</param>
    public IEnumerable<HistoryEntry> Surplus(IReadOnlyList<HistoryEntry> entries, int keep) =>
        from line in entries
            .Where(entry => (this with { Before = null }).Takes(entry.Result))
            .GroupBy(entry =>
                (
                    TestOf(entry.Result),
                    entry.Result.Data.Runs[0].Environment.Branch,
                    entry.Result.Data.Runs[0].Environment.Hardware
                )
            )
        from entry in line.SkipLast(keep).Except(Needed([.. line], keep))
        where Takes(entry.Result)
        select entry;

    // Without the pin and the last good results, a regression would have nothing left to fail against.
    private static IEnumerable<HistoryEntry> Needed(List<HistoryEntry> line, int keep)
    {
        var pin = line.Max(entry => entry.Result.PinnedAt);
        var pinned = line.Where(entry => pin is not null && entry.Result.PinnedAt == pin);
        var good = line.Where(entry => BaselineValidator.IsGoodInHistory(entry.Result));
        var isGreen = BaselineValidator.IsGoodInHistory(line[^1].Result);
        return pinned.Concat(
            good.TakeLast(isGreen ? Math.Min(keep, HistoryBaseline.DefaultRuns) : HistoryBaseline.DefaultRuns)
        );
    }
}
