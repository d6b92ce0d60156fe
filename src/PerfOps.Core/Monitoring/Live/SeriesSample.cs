using PerfOps.Results;

namespace PerfOps.Monitoring.Live;

/// <summary>What one series did since the sample before.</summary>
/// <param name="Latency">Null when no request succeeded, as in a stall.</param>
internal sealed record SeriesSample(string Name, long Ok, long Failed, long Dropped, Distribution? Latency);
