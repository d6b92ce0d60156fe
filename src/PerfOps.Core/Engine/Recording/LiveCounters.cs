using PerfOps.Results;

namespace PerfOps.Engine.Recording;

/// <summary>The figures so far, cheap enough to take several times a second.</summary>
/// <param name="Latest">The last whole slice of the timeline.</param>
internal sealed record LiveCounters(long Started, long Errors, TimeSlice? Latest);
