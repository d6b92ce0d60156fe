using PerfOps.Results;

namespace PerfOps.History;

/// <summary>One stored result of a history, with the file that holds it.</summary>
internal sealed record HistoryEntry(string File, PerfResult Result);
