namespace PerfOps.Plans;

/// <summary>A stretch of time over which the level (arrivals a second, or users) moves in a straight line.</summary>
internal sealed record Stage(double From, double To, TimeSpan Duration)
{
    public double Seconds => Duration.TotalSeconds;

    /// <summary>The level summed over the stage's first seconds: arrivals, or user-seconds.</summary>
    public double Area(double seconds) => seconds * (From + ((To - From) * seconds / Seconds / 2));
}
