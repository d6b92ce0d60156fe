using PerfOps.Results;

namespace PerfOps.Load;

/// <summary>The figures so far, cheap enough to take several times a second.</summary>
/// <param name="Latest">The last whole slice of the timeline.</param>
internal sealed record LiveFigures(long Started, long Errors, TimeSlice? Latest);

/// <summary>Gathers what all users of one run report, and stops the run when that calls for it. Thread-safe.</summary>
internal sealed class Recorder
{
    private readonly Lock gate = new();
    private readonly TimelineRecorder timeline = new();
    private readonly HashSet<string> generatorFaults = [];
    private readonly OrderedDictionary<string, SeriesRecorder> steps = [];
    private readonly OrderedDictionary<string, SeriesRecorder> journeys = [];
    private readonly Dictionary<string, ThroughputWindow> windowOfFirstStep = [];
    private readonly ReachabilityWatch reachability;
    private readonly RunClock clock;
    private readonly StopSignal stop;
    private readonly Crowd crowd;
    private string? charted;
    private long started;
    private long succeeded;
    private long failed;
    private long dropped;

    public Recorder(IReadOnlyList<LoadGroup> groups, Crowd crowd, RunClock clock, StopSignal stop)
    {
        (this.crowd, this.clock, this.stop) = (crowd, clock, stop);
        reachability = new ReachabilityWatch(groups.SelectMany(group => group.Journeys));
        foreach (var group in groups)
        {
            var window = new ThroughputWindow(group.Load);
            stop.Closing.Register(() => Close(window));
            foreach (var journey in group.Journeys)
            {
                // Later steps end after the run by design, so only first steps tell whether the target fell behind.
                windowOfFirstStep[journey.Measured[0].Series] = window;
                foreach (var step in journey.Measured)
                {
                    steps[step.Series] = new SeriesRecorder(step.Series, step.Fingerprint, crowd.Redact)
                    {
                        CountsRedirects = step.Action!.ReportsRedirects,
                    };
                }

                if (journey.Measured.Count > 1)
                {
                    journeys[journey.Name] = new SeriesRecorder(journey.Name, null, crowd.Redact);
                }
            }
        }
    }

    public long? MaxFailures { get; init; }

    /// <summary>The limit on iterations under way, if an arrival ever had to wait for it.</summary>
    public int? FullAt { get; private set; }

    public void NoteFull(int limit) => FullAt = limit;

    public void StartIteration()
    {
        lock (gate)
        {
            timeline.AdvanceTo(clock.Now);
            timeline.Started++;
            started++;
        }
    }

    /// <param name="succeeded">Null when an abort interrupted it.</param>
    public void EndIteration(Journey journey, TimeSpan busy, bool? succeeded)
    {
        lock (gate)
        {
            this.succeeded += succeeded == true ? 1 : 0;
            if (!journeys.TryGetValue(journey.Name, out var series))
            {
                return;
            }

            series.Interrupted += succeeded is null ? 1 : 0;
            if (succeeded is { } isOk)
            {
                series.Add(busy, isOk);
            }
        }
    }

    public void Record(TimedStep step, in StepCall call) => Record(step, new ReadOnlySpan<StepCall>(in call));

    /// <summary>Iterations of one step each: how many more have started, and those that have ended.</summary>
    /// <param name="second">The second of the run in which they started.</param>
    public void RecordIterations(Journey journey, TimeSpan second, int begun, ReadOnlySpan<StepCall> calls)
    {
        lock (gate)
        {
            timeline.AdvanceTo(second);
            (timeline.Started, started) = (timeline.Started + begun, started + begun);
            foreach (ref readonly var call in calls)
            {
                succeeded += call.Outcome.Failure is null ? 1 : 0;
            }
        }

        Record(journey.Measured[0], calls);
    }

    /// <summary>Adds a series that a rig records. The timeline shows the successes of the last one added.</summary>
    /// <param name="isSubset">Whether another series counts the same things, so that the total must not.</param>
    public void AddSeries(string name, string fingerprint, bool isSubset) =>
        steps[charted = name] = new SeriesRecorder(name, fingerprint, crowd.Redact) { IsSubset = isSubset };

    /// <param name="latency">Null when it cannot be known.</param>
    public void RecordSuccess(string series, TimeSpan? latency, long bytes = 0)
    {
        lock (gate)
        {
            steps[series].AddSuccess(latency, bytes);
            if (series == charted)
            {
                timeline.AdvanceTo(clock.Now);
                timeline.AddSuccess(latency);
            }
        }
    }

    public void RecordFailures(string series, Failure failure, long count = 1)
    {
        lock (gate)
        {
            steps[series].AddFailures(failure, count);
            timeline.AdvanceTo(clock.Now);
            timeline.Failed += count;
            if (!((failed += count) >= MaxFailures))
            {
                return;
            }
        }

        stop.Abort(
            crowd.Redact($"It reached its cap of {Figures.Plural(MaxFailures!.Value, "failure")}. The last: {failure}")
        );
    }

    public void Interrupt(string series)
    {
        lock (gate)
        {
            steps[series].Interrupted++;
        }
    }

    public void Drop(Journey journey)
    {
        lock (gate)
        {
            timeline.AdvanceTo(clock.Now);
            timeline.Dropped++;
            steps[journey.Measured[0].Series].Dropped++;
            journeys.GetValueOrDefault(journey.Name)?.Dropped += 1;
            dropped++;
        }
    }

    public LiveFigures Live()
    {
        lock (gate)
        {
            timeline.AdvanceTo(clock.Now);
            return new LiveFigures(started, failed + dropped, timeline.Latest);
        }
    }

    /// <summary>The series so far. The lock is taken for one at a time, so that no user waits for long.</summary>
    /// <param name="wanted">Which histograms to build; all when null.</param>
    public Run SeriesSoFar(IReadOnlySet<string>? wanted = null) =>
        new()
        {
            Seconds = clock.Now.TotalSeconds,
            Environment = new RunEnvironment(),
            Series = [.. steps.Values.Select(series => Locked(() => series.Build(wanted)))],
            Journeys =
                journeys.Count == 0 ? null : [.. journeys.Values.Select(series => Locked(() => series.Build(wanted)))],
            Timeline = [],
            Warnings = [],
        };

    /// <summary>For when the run has ended.</summary>
    /// <param name="end">When the time for starting iterations was over.</param>
    public Run Build(TimeSpan end) =>
        Locked(() =>
            SeriesSoFar() with
            {
                Iterations = new IterationCounts(started, succeeded, end.TotalSeconds, WarmUpRequests: 0),
                Timeline = timeline.Build(clock.Now, end),
                GeneratorWasLimit = generatorFaults.Count > 0 ? true : null,
                Warnings =
                [
                    .. generatorFaults,
                    .. steps
                        .Where(pair => pair.Value.LostReadings)
                        .Select(pair => $"'{pair.Key}' reported metrics under too many names; some were not kept."),
                ],
            }
        );

    /// <summary>The time that a group's successes are divided by.</summary>
    public double Seconds(LoadGroup group, TimeSpan end) =>
        group.Journeys.Count == 0
            ? end.TotalSeconds
            : Locked(() => windowOfFirstStep[group.Journeys[0].Measured[0].Series].Seconds(end, FullAt is not null));

    private void Close(ThroughputWindow window)
    {
        lock (gate)
        {
            window.CloseAt(clock.Now);
        }
    }

    private void Record(TimedStep step, ReadOnlySpan<StepCall> calls)
    {
        string? reasonToAbort = null;
        var window = windowOfFirstStep.GetValueOrDefault(step.Series);
        lock (gate)
        {
            var series = steps[step.Series];
            foreach (ref readonly var call in calls)
            {
                timeline.AdvanceTo(call.Ended);
                series.Add(call);
                var isUnreachable = reachability.ProvesUnreachable(step, call.Outcome);
                if (call.Outcome.Failure is { } failure)
                {
                    reasonToAbort = Count(failure)
                        ?? reasonToAbort
                        ?? (isUnreachable ? $"The target is unreachable: {failure}" : null);
                    continue;
                }

                window?.AddSuccess(call.Ended, call.Latency);
                if (charted is null)
                {
                    timeline.AddSuccess(call.Latency);
                }
            }
        }

        // Outside the lock, since cancelling runs the users' continuations.
        if (reasonToAbort is not null)
        {
            stop.Abort(crowd.Redact(reasonToAbort));
        }
    }

    /// <returns>Why to abort, if this failure reaches the cap.</returns>
    private string? Count(Failure failure)
    {
        timeline.Failed++;
        generatorFaults.UnionWith(failure.GeneratorFault is { } fault ? [fault] : []);
        return ++failed == MaxFailures
            ? $"It reached its cap of {Figures.Plural(failed, "failure")}. The last: {failure}"
            : null;
    }

    private T Locked<T>(Func<T> read)
    {
        lock (gate)
        {
            return read();
        }
    }
}
