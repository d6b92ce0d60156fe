using PerfOps.Results;

namespace PerfOps.Monitoring.Generator;

/// <summary>
/// Watches the machine that makes the load: how fast it runs, and for how much of the time it is disturbed. It is
/// disturbed while other processes leave no processor idle, a hypervisor takes the processors away, or this process is
/// kept from running.
/// </summary>
internal sealed class RunnerMonitor : IDisposable
{
    private const double MaxIdleShare = 0.1;
    private const double MinStolenShare = 0.2;

    // Above this share of the machine, the test's own work explains why it is full.
    private const double MaxOwnShare = 0.25;

    private const int MinProbes = 3;

    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(250);

    private readonly Lock gate = new();
    private readonly TimeProvider time;
    private readonly Func<RunnerReading> read;
    private readonly RunnerReading first;
    private readonly SparseHistogramBuilder probes = new();
    private readonly ITimer timer;
    private RunnerReading last;
    private long lastAt;
    private TimeSpan watched;
    private TimeSpan disturbed;

    public RunnerMonitor(TimeProvider time, Func<RunnerReading> read)
    {
        this.time = time;
        this.read = read;
        first = read();
        last = first;
        lastAt = time.GetTimestamp();
        timer = time.CreateTimer(_ => Sample(), null, Interval, Interval);
    }

    public static RunnerMonitor OfThisMachine()
    {
        var probe = new SpeedProbe();
        return new(
            TimeProvider.System,
            () => new(ProcessorTimes.Read(), Environment.CpuUsage.TotalTime, probe.Measure())
        );
    }

    /// <summary>A run that ended before the first sample gets no figures.</summary>
    /// <param name="isTargetLocal">Whether the target runs on this machine, and so at its speed.</param>
    public Run AddTo(Run run, bool isTargetLocal)
    {
        lock (gate)
        {
            if (watched == TimeSpan.Zero)
            {
                return run;
            }

            var load = new RunnerConditions(
                Math.Round(100 * disturbed / watched, 1),
                probes.Count >= MinProbes ? Math.Round(TypicalProbe(probes.Build()!), 1) : null,
                isTargetLocal ? ComputingShare(run) : null,
                PercentOfMachine((last.Own - first.Own).TotalSeconds),
                PercentOfMachine(last.Machine?.Busy - first.Machine?.Busy)
            );
            return run with { Runner = load };
        }
    }

    public void Dispose() => timer.Dispose();

    // The mean of the middle half, since a probe that was interrupted says nothing of speed.
    private static double TypicalProbe(Distribution microseconds) =>
        Enumerable.Range(25, 51).Average(percent => microseconds.Percentile(percent));

    private static bool IsContended(RunnerReading earlier, RunnerReading later)
    {
        if ((earlier.Machine, later.Machine) is not ({ } before, { } after))
        {
            return false;
        }

        var total = after.Total - before.Total;
        var own = (later.Own - earlier.Own).TotalSeconds;
        var isFull = after.Idle - before.Idle < MaxIdleShare * total && own < MaxOwnShare * total;
        return isFull || after.Stolen - before.Stolen > MinStolenShare * total;
    }

    // The processor time of all other processes stands in for the target's, which cannot have computed for longer.
    private double? ComputingShare(Run run)
    {
        var waited = SeriesSummary.Total([run]).Distribution(DistributionNames.Service)?.Sum / 1e9;
        if ((first.Machine, last.Machine) is not ({ } before, { } after) || !(waited > 0))
        {
            return null;
        }

        var others = after.Busy - before.Busy - (last.Own - first.Own).TotalSeconds;
        return Math.Round(Math.Clamp(others / waited.Value, 0, 1), 2);
    }

    private double? PercentOfMachine(double? seconds) =>
        100 * seconds / (last.Machine?.Total - first.Machine?.Total) is { } percent && double.IsFinite(percent)
            ? Math.Round(Math.Clamp(percent, 0, 100))
            : null;

    private void Sample()
    {
        lock (gate)
        {
            var now = read();
            var length = time.GetElapsedTime(lastAt);
            var wasPaused = length > 2 * Interval;
            if (wasPaused || IsContended(last, now))
            {
                disturbed += length;
            }

            watched += length;
            probes.Add(now.Probe.TotalMicroseconds);
            last = now;
            lastAt = time.GetTimestamp();
        }
    }
}
