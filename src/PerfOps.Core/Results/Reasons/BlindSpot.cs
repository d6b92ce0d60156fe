namespace PerfOps.Results;

/// <summary>Why a comparison could not have shown a change as small as its limit.</summary>
/// <param name="Advice">What would settle it.</param>
/// <param name="MayBeRepeatedAway">Whether more runs of the current side alone may.</param>
internal sealed record BlindSpot(string Obstacle, string? Advice, bool MayBeRepeatedAway);
