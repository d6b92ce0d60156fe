namespace PerfOps.Results;

/// <summary>The profile that a run used, with its default limits as they stood then.</summary>
internal sealed record ProfileLimits(string Name, IReadOnlyList<string> Rules, bool Advisory);
