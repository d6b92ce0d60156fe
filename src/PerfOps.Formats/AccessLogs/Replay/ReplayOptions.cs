namespace PerfOps.Formats.AccessLogs.Replay;

/// <summary>How a log is to be replayed.</summary>
/// <param name="Speed">2 sends the requests in half the time that they took to come.</param>
/// <param name="Duration">When the replay stops; null for the end of the log.</param>
internal sealed record ReplayOptions(double Speed = 1, bool IncludeWrites = false, TimeSpan? Duration = null);
