using PerfOps.Results;

namespace PerfOps.History;

/// <summary>
/// Some of a history's results, of which only the usable ones count. Telling those apart takes reading them, so it is
/// done last, and only for as many as are asked for.
/// </summary>
/// <param name="entries">Oldest first.</param>
internal sealed class UsableResults(IReadOnlyList<HistoryEntry> entries, Func<HistoryEntry, bool> isUsable)
{
    /// <summary>Those of all its results, usable or not.</summary>
    public IEnumerable<ResultHead> Heads => entries.Select(entry => entry.Head);

    public HistoryEntry? Newest => entries.Reverse().FirstOrDefault(isUsable);

    public HistoryEntry? LatestPin =>
        entries
            .Where(entry => entry.Head.PinnedAt is not null)
            .OrderByDescending(entry => entry.Head.PinnedAt)
            .FirstOrDefault(isUsable);

    public UsableResults Where(Func<ResultHead, bool> wanted) =>
        new([.. entries.Where(entry => wanted(entry.Head))], isUsable);

    /// <summary>The wanted ones, or all if none of those is usable.</summary>
    public UsableResults Prefer(Func<ResultHead, bool> wanted) =>
        Where(wanted) is { Newest: not null } some ? some : this;

    /// <param name="first">Null for all.</param>
    public UsableResults From(HistoryEntry? first) =>
        first is null ? this : new([.. entries.SkipWhile(entry => entry != first)], isUsable);

    public List<Run> FirstRuns(int count) => [.. Read(entries).SelectMany(result => result.Data.Runs).Take(count)];

    /// <summary>Oldest first.</summary>
    public List<Run> LastRuns(int count) =>
        [.. Read(entries.Reverse()).SelectMany(result => result.Data.Runs.Reverse()).Take(count).Reverse()];

    private IEnumerable<PerfResult> Read(IEnumerable<HistoryEntry> some) =>
        HistoryEntry.ResultsOf(some.Where(isUsable));
}
