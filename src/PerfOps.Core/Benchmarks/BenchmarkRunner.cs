using MathNet.Numerics.Statistics;
using PerfOps.Analysis;
using PerfOps.Engine.Timing;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Benchmarks;

/// <summary>
/// Times variants in rounds, in a new order each time, so that a slow spell of the machine falls on all alike.
/// </summary>
/// <param name="show">Told between runs what comes next, and how much is done.</param>
internal sealed class BenchmarkRunner(
    IReadOnlyList<IBenchmark> variants,
    BenchmarkSettings settings,
    RunEnvironment environment,
    TimeProvider time,
    Random random,
    Action<string, double> show
)
{
    private const int MinCalls = 10;
    private const int MinSlowCalls = 2;
    private const double WantedError = 0.01;

    /// <summary>
    /// Is given the runs so far after each but the last, as an aborted result, in case the process is killed.
    /// </summary>
    public Action<PerfResult>? OnCheckpoint { get; init; }

    // The code under test is what changes between a baseline and a candidate, so it is no part of the workload.
    public static Run RunOf(
        IReadOnlyList<SeriesData> series,
        DateTimeOffset startedAt,
        RunEnvironment environment,
        string description
    ) =>
        new()
        {
            Id = UniqueIds.Full(),
            StartedAt = startedAt,
            Seconds = series.Sum(one => one.Seconds),
            Environment = environment,
            Workload = new Workload("benchmark", "benchmark", description),
            Series = series,
            Timeline = [],
            Warnings = [],
        };

    /// <param name="stop">Also takes a script's own wish to stop.</param>
    public PerfResult Run(string name, StopSignal stop)
    {
        var samplers = variants.Select(variant => new Sampler(variant, time, stop)).ToList();
        var runs = new List<Run>();
        while (runs.Count < settings.Repeat && runs.LastOrDefault()?.AbortReason is null)
        {
            runs.Add(Round(runs.Count, samplers) with { AbortReason = stop.Reason });
            if (runs.Count < settings.Repeat && stop.Reason is null)
            {
                OnCheckpoint?.Invoke(
                    new PerfResult(name, [.. runs[..^1], runs[^1] with { AbortReason = PerfResult.CheckpointReason }])
                );
            }
        }

        return new PerfResult(name, runs);
    }

    private Run Round(int index, List<Sampler> samplers)
    {
        var startedAt = time.GetUtcNow();
        var series = new SeriesData[variants.Count];
        var warnings = new List<string>();
        var order = Enumerable.Range(0, variants.Count).ToArray();
        random.Shuffle(order);
        foreach (var position in order)
        {
            show($"run {index + 1}/{settings.Repeat}: {variants[position].Name}", (double)index / settings.Repeat);
            samplers[position].Prepare(index == 0 ? settings.WarmUp : TimeSpan.Zero);
            series[position] = samplers[position].Sample(IsEnough);
            if (index == 0)
            {
                warnings.AddRange(Warnings(series[position], samplers[position].Overhead));
            }
        }

        return RunOf(series, startedAt, environment, settings.ToString()) with
        {
            Warnings = warnings,
        };
    }

    private static IEnumerable<string> Warnings(SeriesData series, TimeSpan overhead)
    {
        if (
            series.Distributions?.GetValueOrDefault(DistributionNames.Latency)?.Percentile(50)
            < overhead.TotalNanoseconds
        )
        {
            yield return $"'{series.Name}' takes less than the "
                + $"{NumberFormat.Milliseconds(overhead.TotalMilliseconds)} that calling it costs, "
                + "which was taken off, so its figures are rough. Let it do more in each call.";
        }
        else if (BimodalityDetector.Warning(series) is { } humps)
        {
            yield return humps;
        }
    }

    // Steady means that the geometric mean is known to 1%, over long enough that a passing lull cannot fake it.
    private bool IsEnough(long calls, RunningStatistics logs, TimeSpan elapsed)
    {
        if (settings.Iterations is { } exact)
        {
            return calls >= exact;
        }

        return (calls >= MinSlowCalls && elapsed >= settings.Budget)
            || (
                calls >= MinCalls
                && elapsed >= settings.Budget / 5
                && logs.StandardDeviation / Math.Sqrt(calls) <= WantedError
            );
    }
}
