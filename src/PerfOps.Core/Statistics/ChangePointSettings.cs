namespace PerfOps.Statistics;

/// <summary>The tuned constants of <see cref="ChangePointDetector"/>, which a benchmark cross-validates.</summary>
/// <param name="PenaltyFactor">How fast the cost of a new segment grows with the length of the series.</param>
/// <param name="MinNoise">The narrowest spread that a segment can have, as a share of its level.</param>
/// <param name="MinStandardErrors">How many standard errors apart two neighbouring levels must be.</param>
internal sealed record ChangePointSettings(double PenaltyFactor, double MinNoise, double MinStandardErrors)
{
    public static ChangePointSettings Default { get; } = new(PenaltyFactor: 0.5, MinNoise: 0.002, MinStandardErrors: 3);
}
