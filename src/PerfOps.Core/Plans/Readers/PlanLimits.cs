namespace PerfOps.Plans.Readers;

/// <summary>The ranges of a plan's numbers, which the cmdlets' parameters share.</summary>
internal static class PlanLimits
{
    public const double MinRate = 0.001;
    public const double MaxRate = 10_000_000;
    public const int MaxSeries = 5000;
    public const int MaxUsers = 100_000;
    public const long MaxCount = 1L << 40;
    public const long MaxSeed = 1L << 48;
    public const int MaxRepeat = 1000;
    public const int MaxRetries = 100;
    public const int MaxRetryBackoff = 10;
    public const int MaxPasses = 100_000;
    public const double MinWeight = 0.001;
    public const double MaxWeight = 1_000_000;
}
