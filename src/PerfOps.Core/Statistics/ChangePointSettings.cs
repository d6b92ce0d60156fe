namespace PerfOps.Statistics;

/// <summary>The tuned constants of <see cref="ChangePointDetector"/>, which a benchmark cross-validates.</summary>
/// <param name="PenaltyFactor">How fast the cost of a new segment grows with the length of the series.</param>
/// <param name="LeastNoise">The narrowest spread that a segment can have, as a share of its level.</param>
/// <param name="LeastStandardErrors">How many standard errors apart two neighbouring levels must be.</param>
internal sealed record ChangePointSettings(double PenaltyFactor, double LeastNoise, double LeastStandardErrors)
{
    public static ChangePointSettings Default { get; } =
        new(PenaltyFactor: 0.5, LeastNoise: 0.002, LeastStandardErrors: 3);
}
