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
    /// <inheritdoc cref="ResultHead.Test"/>
    public static (string Name, string? Load) TestOf(PerfResult result) => ResultHead.Of(result).Test;

    public bool Takes(HistoryEntry entry)
    {
        static bool Fits(string? pattern, string? value) =>
            pattern is null || (value is not null && Rule.Matches(pattern, value));

        var run = entry.Head.Run;
        return Fits(Name, entry.Head.Name)
            && Fits(Branch, run.Environment.Branch)
            && Fits(Host, run.Environment.Host)
            && (Since is null || run.StartedAt >= Since)
            && (Before is null || run.StartedAt < Before);
    }

    /// <summary>What pruning removes: those picked, but for what each test, branch and hardware still needs.</summary>
    /// <param name="entries">Oldest first.</param>
    /// <param name="keep">How many of the newest stay.</param>
    public IEnumerable<HistoryEntry> Surplus(IReadOnlyList<HistoryEntry> entries, int keep) =>
        from line in Lines(entries.Where((this with { Before = null }).Takes))
        from entry in line.SkipLast(keep).Except(Needed(line, keep))
        where Takes(entry)
        select entry;

    /// <summary>The latest pin of each test, branch and hardware.</summary>
    public static IEnumerable<HistoryEntry> PinsInForce(IEnumerable<HistoryEntry> entries) =>
        Lines(entries).SelectMany(Pinned);

    private static IEnumerable<List<HistoryEntry>> Lines(IEnumerable<HistoryEntry> entries) =>
        entries
            .GroupBy(entry => (entry.Head.Test, entry.Head.Run.Environment.Branch, entry.Head.Run.Environment.Hardware))
            .Select(line => line.ToList());

    private static IEnumerable<HistoryEntry> Pinned(List<HistoryEntry> line)
    {
        var pin = line.Max(entry => entry.Head.PinnedAt);
        return line.Where(entry => pin is not null && entry.Head.PinnedAt == pin);
    }

    // Without the pin and the last good results, a regression would have nothing left to fail against.
    private static IEnumerable<HistoryEntry> Needed(List<HistoryEntry> line, int keep)
    {
        var good = Enumerable.Reverse(line).Where(entry => entry.IsGood);
        return Pinned(line)
            .Concat(
                good.Take(line[^1].IsGood ? Math.Min(keep, HistoryBaseline.DefaultRuns) : HistoryBaseline.DefaultRuns)
            );
    }
}
