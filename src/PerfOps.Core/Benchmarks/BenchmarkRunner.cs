using MathNet.Numerics.Statistics;
using PerfOps.Analysis;
using PerfOps.Load;
using PerfOps.Results;

namespace PerfOps.Benchmarks;

/// <summary>Times variants in rounds, in a new order each time, so that a slow spell of the machine falls on all alike.</summary>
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
    private const int EmptyCalls = 21;
    private const int FewestCalls = 10;
    private const int FewestSlowCalls = 2;
    private const double WantedError = 0.01;

    private readonly Crowd crowd = new(time, text => text);
    private readonly VirtualUser user = new(1);
    private string? stopReason;

    /// <param name="stop">Also takes a script's own wish to stop.</param>
    public PerfResult Run(string name, StopSignal stop)
    {
        crowd.Close = stop.Close;
        var runs = new List<Run>();
        while (runs.Count < settings.Repeat && stopReason is null)
        {
            runs.Add(Round(runs.Count, stop));
        }

        return new PerfResult(name, runs);
    }

    private Run Round(int index, StopSignal stop)
    {
        var (startedAt, clock) = (time.GetUtcNow(), new RunClock(time));
        var series = new SeriesData[variants.Count];
        var warnings = new List<string>();
        var order = Enumerable.Range(0, variants.Count).ToArray();
        random.Shuffle(order);
        foreach (var position in order)
        {
            var variant = variants[position];
            var recorder = new SeriesRecorder(variant.Name, null, text => text);
            var overhead = TimeSpan.Zero;
            var began = clock.Now;
            try
            {
                stop.Closing.ThrowIfCancellationRequested();
                show($"run {index + 1}/{settings.Repeat}: {variant.Name}", (double)index / settings.Repeat);
                WarmUp(variant, index == 0 ? settings.WarmUp : TimeSpan.Zero, stop);
                overhead = Overhead(variant);
                GC.Collect();
                began = clock.Now;
                Sample(variant, recorder, overhead, stop);
            }
            catch (OperationCanceledException)
            {
                stop.Close("Stopped by Ctrl+C or by the caller.");
            }

            series[position] = recorder.Build() with { IsBenchmark = true, Seconds = (clock.Now - began).TotalSeconds };
            warnings.AddRange(index == 0 ? Warnings(series[position], overhead) : []);
        }

        stopReason = stop.Reason;
        return new Run
        {
            Id = Guid.NewGuid().ToString("N"),
            StartedAt = startedAt,
            Seconds = series.Sum(one => one.Seconds),
            AbortReason = stopReason,
            Environment = environment,

            // The code under test is what changes between a baseline and a candidate, so it is no part of the workload.
            Workload = new Workload("benchmark", "benchmark", settings.ToString()),
            Series = series,
            Timeline = [],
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
            yield return $"'{series.Name}' takes less than the {Figures.Milliseconds(overhead.TotalMilliseconds)} that calling it costs, "
                + "which was taken off, so its figures are rough. Let it do more in each call.";
        }
        else if (Humps.Warning(series) is { } humps)
        {
            yield return humps;
        }
    }

    private void WarmUp(IBenchmark variant, TimeSpan length, StopSignal stop)
    {
        var clock = new RunClock(time);
        for (long call = 1; clock.Now < length; call++)
        {
            stop.Closing.ThrowIfCancellationRequested();
            variant.Call(new Iteration(crowd, user, call, 0) { IsWarmUp = true });
        }
    }

    private TimeSpan Overhead(IBenchmark variant) =>
        TimeSpan.FromTicks(
            (long)
                Enumerable
                    .Range(0, EmptyCalls)
                    .Select(_ => (double)(variant.CallEmpty(new Iteration(crowd, user, 0, 0))?.Ticks ?? 0))
                    .Median()
        );

    private void Sample(IBenchmark variant, SeriesRecorder recorder, TimeSpan overhead, StopSignal stop)
    {
        var clock = new RunClock(time);
        var logs = new RunningStatistics();
        for (long call = 1; !IsEnough(call - 1, logs, clock.Now); call++)
        {
            stop.Closing.ThrowIfCancellationRequested();
            var outcome = variant.Call(new Iteration(crowd, user, call, 0));
            var own = outcome.IsDurationStated
                ? outcome.Duration!.Value
                : TimeSpan.FromTicks(Math.Max(0, (outcome.Duration!.Value - overhead).Ticks));
            recorder.Add(new StepCall(outcome, null, TimeSpan.Zero, own, own));
            logs.Push(Math.Log(1 + outcome.Duration.Value.Ticks));
        }
    }

    // Steady means that the geometric mean is known to 1%, over long enough that a passing lull cannot fake it.
    private bool IsEnough(long calls, RunningStatistics logs, TimeSpan elapsed) =>
        settings.Iterations is { } exact
            ? calls >= exact
            : (calls >= FewestSlowCalls && elapsed >= settings.Budget)
                || (
                    calls >= FewestCalls
                    && elapsed >= settings.Budget / 5
                    && logs.StandardDeviation / Math.Sqrt(calls) <= WantedError
                );
}
