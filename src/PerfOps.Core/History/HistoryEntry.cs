using PerfOps.Results;

namespace PerfOps.History;

internal sealed record HistoryEntry(string File, PerfResult Result);
