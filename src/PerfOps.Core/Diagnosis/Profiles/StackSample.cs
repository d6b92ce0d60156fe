using System.Diagnostics;

namespace PerfOps.Diagnosis.Profiles;

/// <summary>A profiler's look at one thread.</summary>
/// <param name="Frames">The outermost first.</param>
/// <param name="Ms">The time that it stands for.</param>
internal sealed record StackSample(SampleKind Kind, IReadOnlyList<ProfileFrame> Frames, double Ms)
{
    /// <summary>A <see cref="Stopwatch"/> timestamp; null when the profile does not say when it was taken.</summary>
    public long? At { get; init; }

    /// <summary>The allocated bytes that it stands for.</summary>
    public double Bytes { get; init; }

    /// <summary>What was allocated, where that is known.</summary>
    public string? Type { get; init; }
}
