using PerfOps.Results;

namespace PerfOps.History;

/// <summary>What finds a result's files in a history, without holding the result in memory.</summary>
internal sealed record ResultKey(string Name, string? FirstRunId, string Id)
{
    public static ResultKey Of(PerfResult result) =>
        new(result.Name, result.Data.Runs[0].Id, HistoryFolder.IdOf(result));

    /// <summary>Reads the entry's file only if its head fits.</summary>
    public bool Matches(HistoryEntry entry) =>
        (entry.Head.Name, entry.Head.Run.Id) == (Name, FirstRunId) && entry.ResultId == Id;

    public override string ToString() => $"the result {Id} of '{Name}'";
}
