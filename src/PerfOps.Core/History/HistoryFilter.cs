using PerfOps.Gates;
using PerfOps.Results;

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

    /// <summary>What pruning removes: those picked, but for the newest few and the pin in force of each test, branch and hardware.</summary>
    /// <param name="entries">Oldest first.</param>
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
        let pin = line.Max(entry => entry.Result.PinnedAt)
        from entry in line.SkipLast(keep)
        where Takes(entry.Result) && (pin is null || entry.Result.PinnedAt != pin)
        select entry;
}
