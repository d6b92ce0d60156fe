using PerfOps.Benchmarks;
using PerfOps.Engine;
using PerfOps.Engine.Timing;
using PerfOps.Results;

namespace PerfOps.Comparison.Paired;

/// <summary>A script or a command as one side of a comparison. It runs on the thread that calls it.</summary>
internal sealed class BenchmarkVariant(
    IBenchmark benchmark,
    TimeSpan warmUp,
    RunEnvironment environment,
    TimeProvider time,
    StopSignal stop
) : IVariant
{
    private readonly Sampler sampler = new(benchmark, time, stop);

    public TimeSpan MinRoundDuration => TimeSpan.Zero;

    public Task<SetupFailure?> StartAsync()
    {
        // No overhead is taken off: the two estimates of it would differ, and that would look like a change.
        sampler.WarmUp(warmUp);
        return Task.FromResult<SetupFailure?>(null);
    }

    public Task<Run> RoundAsync(TimeSpan length, long seed, bool isWarmUp)
    {
        var startedAt = time.GetUtcNow();
        var series = sampler.Sample((calls, _, elapsed) => calls > 0 && elapsed >= length, isWarmUp);
        return Task.FromResult(
            BenchmarkRunner.RunOf([series], startedAt, environment, "calls in rounds beside a baseline") with
            {
                AbortReason = stop.Reason,
            }
        );
    }

    public Task<List<string>> FinishAsync() => Task.FromResult(new List<string>());
}
