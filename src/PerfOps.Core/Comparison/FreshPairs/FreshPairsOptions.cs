using PerfOps.Comparison.Tolerances;

namespace PerfOps.Comparison.FreshPairs;

/// <summary>The settings of a comparison that starts two versions of a service again and again.</summary>
internal sealed record FreshPairsOptions(Tolerance Tolerance)
{
    public static readonly TimeSpan DefaultMaxDuration = TimeSpan.FromMinutes(5);

    /// <summary>Judged on the candidate, beside the plan's own.</summary>
    public IReadOnlyList<string> Rules { get; init; } = [];

    /// <summary>For all the pairs, from their starts to their stops. The builds come on top.</summary>
    public TimeSpan MaxDuration { get; init; } = DefaultMaxDuration;

    /// <summary>How long the timed rounds of one pair take, both sides together.</summary>
    public TimeSpan PairDuration { get; init; } = TimeSpan.FromSeconds(3);

    /// <summary>Fewer pairs than these decide nothing but a gross change or an outage.</summary>
    public int MinPairs { get; init; } = 6;

    public int MaxPairs { get; init; } = int.MaxValue;

    /// <summary>Whether the rounds hold the peak of the plan's load, and not one iteration at a time.</summary>
    public bool KeepsLoad { get; init; }

    /// <summary>Whether the last pair is counted, and profiled if it is slower.</summary>
    public bool Explains { get; init; } = true;

    /// <summary>The one series that decides when to stop; null for all of them.</summary>
    public string? OnlySeries { get; init; }
}
