namespace PerfOps.Formats.AccessLogs.Replay;

/// <summary>A request that is to be sent again.</summary>
/// <param name="Series">The name that its figures get, which starts with its method.</param>
/// <param name="Status">How it was answered in the log.</param>
internal readonly record struct ReplayedRequest(string Series, string Target, int Status);
