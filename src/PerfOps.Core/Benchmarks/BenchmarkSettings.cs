using PerfOps.Text;

namespace PerfOps.Benchmarks;

/// <summary>How often and how long each variant of a benchmark is called.</summary>
/// <param name="Iterations">Calls in each run; null to go on until the figure is steady.</param>
/// <param name="Budget">About the most time that one run of one variant takes when calls are not counted.</param>
internal sealed record BenchmarkSettings(int Repeat, long? Iterations, TimeSpan WarmUp, TimeSpan Budget)
{
    /// <summary>A stated number of calls is exact: one run and no warm-up, unless those are asked for too.</summary>
    public static BenchmarkSettings Of(long? repeat, long? iterations, TimeSpan? warmUp, TimeSpan? budget) =>
        new(
            (int)(repeat ?? (iterations is null ? 5 : 1)),
            iterations,
            warmUp ?? (iterations is null ? TimeSpan.FromMilliseconds(500) : TimeSpan.Zero),
            budget ?? TimeSpan.FromSeconds(1)
        );

    public override string ToString() =>
        Iterations is { } calls
            ? NumberFormat.Plural(calls, "call")
            : $"calls until steady, for about {Durations.Format(Budget)} at most";
}
