using PerfOps.Engine.RequestLogs;
using PerfOps.Engine.Steps;
using PerfOps.Engine.Timing;
using PerfOps.Engine.Users;
using PerfOps.Plans;
using PerfOps.Results;

namespace PerfOps.Engine.Recording;

/// <summary>Gathers what all users of one run report, and stops the run when that calls for it. Thread-safe.</summary>
internal sealed class Recorder : IStepRecorder
{
    private readonly Lock gate = new();
    private readonly TimelineRecorder timeline = new();
    private readonly HashSet<string> generatorFaults = [];
    private readonly OrderedDictionary<string, SeriesRecorder> steps = [];
    private readonly OrderedDictionary<string, SeriesRecorder> scenarios = [];
    private readonly Dictionary<string, ThroughputWindow> windowOfFirstStep = [];
    private readonly UnreachableTargetDetector reachability;
    private readonly FailureCaps? caps;
    private readonly RunClock clock;
    private readonly DateTimeOffset startedAt;
    private readonly StopSignal stop;
    private readonly VirtualUserPool userPool;
    private string? seriesInTimeline;
    private long started;
    private long succeeded;
    private long endedCount;
    private long failed;
    private long dropped;

    public Recorder(
        IReadOnlyList<LoadGroup> groups,
        VirtualUserPool userPool,
        RunClock clock,
        StopSignal stop,
        FailureCaps? caps
    )
    {
        this.userPool = userPool;
        this.clock = clock;
        startedAt = clock.Time.GetUtcNow() - clock.Now;
        this.stop = stop;
        this.caps = caps;
        reachability = new UnreachableTargetDetector(groups.SelectMany(group => group.Scenarios));
        foreach (var group in groups)
        {
            var window = new ThroughputWindow(group.Load);
            stop.Closing.Register(() => Close(window));
            foreach (var scenario in group.Scenarios)
            {
                // Later steps end after the run by design, so only first steps tell whether the target fell behind.
                windowOfFirstStep[scenario.Measured[0].Series] = window;
                foreach (var step in CompiledStep.Flatten(scenario.Steps))
                {
                    AddSeriesOf(step, scenario.HasJourney ? scenario.Name : null);
                }

                if (scenario.HasJourney)
                {
                    scenarios[scenario.Name] = new SeriesRecorder(scenario.Name, null) { Kind = SeriesKind.Journey };
                }
            }
        }

        var requests = steps.Values.Where(series => !series.IsSubset).ToList();
        if (requests.Count > 1 && groups.All(group => group.Load.Segment.Count == 1))
        {
            requests.ForEach(series => series.Timeline = TimelineRecorder.ForOneOf(requests.Count));
        }
    }

    public WaitingRequests Waiting { get; } = new();

    /// <summary>Takes a row for each request; null when no log is kept.</summary>
    public RequestLogWriter? Log { get; init; }

    public void StartIteration()
    {
        lock (gate)
        {
            timeline.AdvanceTo(clock.Now);
            timeline.Started++;
            started++;
        }
    }

    public void EndIteration(CompiledScenario scenario, TimeSpan busy, bool? succeeded)
    {
        lock (gate)
        {
            CountIteration(scenario, busy, succeeded);
        }
    }

    public void Record(CompiledStep step, StepSample sample) =>
        RecordBatch(second: TimeSpan.Zero, startCount: 0, [(step, sample)], ended: []);

    /// <summary>Takes the starts, the samples and the ends of many iterations at once.</summary>
    /// <param name="second">The second of the run in which they started.</param>
    public void RecordBatch(
        TimeSpan second,
        int startCount,
        ReadOnlySpan<(CompiledStep Step, StepSample Sample)> samples,
        ReadOnlySpan<(CompiledScenario Scenario, TimeSpan Busy, bool? Succeeded)> ended
    )
    {
        string? atCap = null;
        StepFailure? unreachable = null;
        lock (gate)
        {
            timeline.AdvanceTo(second);
            timeline.Started += startCount;
            started += startCount;
            foreach (ref readonly var entry in samples)
            {
                var reason = CountSample(entry.Step, entry.Sample);
                atCap ??= reason;
                if (reachability.ProvesUnreachable(entry.Step, entry.Sample.Outcome))
                {
                    unreachable = entry.Sample.Outcome.Failure;
                }
            }

            foreach (var iteration in ended)
            {
                CountIteration(iteration.Scenario, iteration.Busy, iteration.Succeeded);
            }
        }

        // An abort runs the users' continuations, so it must come outside the lock.
        if (atCap is not null)
        {
            stop.Abort(atCap);
        }
        else if (unreachable is not null)
        {
            stop.Abort($"The target is unreachable: {unreachable}");
        }
    }

    /// <summary>
    /// Adds a series that a protocol records by itself. The timeline shows the successes of the last stage of a
    /// message that was added.
    /// </summary>
    /// <param name="isSubset">Whether another series counts the same things, so that the total must not.</param>
    public void AddSeries(string name, SeriesKind kind, string? fingerprint, bool isSubset)
    {
        steps[name] = new SeriesRecorder(name, fingerprint) { Kind = kind, IsSubset = isSubset };
        seriesInTimeline = kind == SeriesKind.Connection ? seriesInTimeline : name;
    }

    /// <param name="latency">Null when it cannot be known.</param>
    public void RecordSuccess(string series, TimeSpan? latency, long bytes = 0)
    {
        lock (gate)
        {
            steps[series].AddSuccess(latency, bytes);
            if (series == seriesInTimeline)
            {
                timeline.AdvanceTo(clock.Now);
                timeline.AddSuccess(latency);
            }
        }
    }

    public void RecordFailures(string series, StepFailure failure, long count = 1)
    {
        string? atCap;
        failure = failure.Redacted(userPool.Redact);
        lock (gate)
        {
            steps[series].AddFailures(failure, count, clock.Now);
            timeline.AdvanceTo(clock.Now);
            atCap = CountFailures(series, failure, count);
        }

        if (atCap is not null)
        {
            stop.Abort(atCap);
        }
    }

    public void RecordSpan(string series, TimeSpan duration, bool succeeded)
    {
        lock (gate)
        {
            steps[series].Add(duration, succeeded);
        }
    }

    public void Interrupt(string series)
    {
        lock (gate)
        {
            steps[series].Interrupted++;
            LogUnanswered(series, RequestOutcome.Interrupted);
        }
    }

    public void Drop(CompiledScenario scenario)
    {
        lock (gate)
        {
            timeline.AdvanceTo(clock.Now);
            timeline.Dropped++;
            steps[scenario.Measured[0].Series].Dropped++;
            LogUnanswered(scenario.Measured[0].Series, RequestOutcome.Dropped);
            dropped++;
            if (scenarios.TryGetValue(scenario.Name, out var whole))
            {
                whole.Dropped++;
            }
        }
    }

    public LiveCounters Live()
    {
        var waiting = Waiting.At(clock.Now, series => steps.GetValueOrDefault(series)?.OutlastsLatency == false);
        lock (gate)
        {
            timeline.AdvanceTo(clock.Now);
            return new LiveCounters(started, failed + dropped, timeline.Latest)
            {
                Ended = endedCount,
                Succeeded = succeeded,
                Waiting = waiting,
            };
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
                scenarios.Count == 0
                    ? null
                    : [.. scenarios.Values.Select(series => Locked(() => series.Build(wanted)))],
            Timeline = [],
            Warnings = [],
        };

    /// <summary>The whole run so far. As in <see cref="SeriesSoFar"/>, no user waits for all the series.</summary>
    /// <param name="end">When the time for starting iterations was over.</param>
    public Run Build(TimeSpan end)
    {
        var run = SeriesSoFar();
        var timelines = steps.Values.Select(series => Locked(() => series.BuildTimeline(clock.Now, end))).ToList();
        run = run with { Series = [.. run.Series.Zip(timelines, (series, own) => series with { Timeline = own })] };
        return Locked(() =>
            run with
            {
                Iterations = new IterationCounts(started, succeeded, end.TotalSeconds, WarmUpRequests: 0),
                Timeline = timeline.Build(clock.Now, end),
                GeneratorWasLimit = generatorFaults.Count > 0 ? true : null,
                GeneratorRanOut = generatorFaults.Count > 0 ? true : null,
                Warnings =
                [
                    .. generatorFaults,
                    .. steps
                        .Where(pair => pair.Value.LostReadings)
                        .Select(pair => $"'{pair.Key}' reported metrics under too many names; some were not kept."),
                ],
            }
        );
    }

    /// <summary>The time that a group's successes are divided by to give its throughput.</summary>
    /// <param name="wasFull">Whether its arrivals had to wait for the limit on iterations in flight.</param>
    public double ThroughputSeconds(LoadGroup group, TimeSpan end, bool wasFull)
    {
        if (group.Scenarios.Count == 0)
        {
            return end.TotalSeconds;
        }

        var firstStep = group.Scenarios[0].Measured[0];
        return Locked(() => windowOfFirstStep[firstStep.Series].Seconds(end, wasFull));
    }

    private void AddSeriesOf(CompiledStep step, string? journey)
    {
        if (step is { IsTimed: true, Action: { } action })
        {
            steps[step.Series] = new SeriesRecorder(step.Series, step.Fingerprint)
            {
                Kind = action.Kind,
                Parent = journey,
                Samples = new SampleKeeper(startedAt, userPool.Secrets),
                CountsRedirects = action.ReportsRedirects,
                IsConditional = step.IsConditional,
            };
        }

        if (step.SpanSeries is { } span)
        {
            var fingerprint = Fingerprints.OfText($"span {step.Fingerprint}");
            steps[span] = new SeriesRecorder(span, fingerprint)
            {
                Kind = step.Action is null ? SeriesKind.Group : SeriesKind.Wait,
                Parent = journey,
                IsSubset = true,
                IsConditional = step.IsConditional,
            };
        }
    }

    private void Close(ThroughputWindow window)
    {
        lock (gate)
        {
            window.CloseAt(clock.Now);
        }
    }

    /// <returns>Why the run must be aborted; null while no cap on failures is reached.</returns>
    private string? CountSample(CompiledStep step, StepSample sample)
    {
        timeline.AdvanceTo(sample.Ended);
        steps[step.Series].Add(sample);
        Log?.Add(RequestRow.Of(step.Series, sample, startedAt.UtcDateTime));
        if (sample.Outcome.Failure is { } failure)
        {
            return CountFailures(step.Series, failure, count: 1);
        }

        if (windowOfFirstStep.TryGetValue(step.Series, out var window))
        {
            window.AddSuccess(sample.Ended, sample.Latency);
        }

        if (seriesInTimeline is null)
        {
            timeline.AddSuccess(sample.Latency);
        }

        return null;
    }

    private void LogUnanswered(string series, RequestOutcome outcome)
    {
        if (Log is not null && !steps[series].IsSubset)
        {
            Log.Add(new RequestRow(startedAt.UtcDateTime + clock.Now, series, outcome));
        }
    }

    private void CountIteration(CompiledScenario scenario, TimeSpan busy, bool? hasSucceeded)
    {
        endedCount++;
        if (hasSucceeded == true)
        {
            succeeded++;
        }

        if (!scenarios.TryGetValue(scenario.Name, out var series))
        {
            return;
        }

        if (hasSucceeded is { } isOk)
        {
            series.Add(busy, isOk);
        }
        else
        {
            series.Interrupted++;
        }
    }

    /// <returns>Why the run must be aborted; null while no cap on failures is reached.</returns>
    private string? CountFailures(string series, StepFailure failure, long count)
    {
        timeline.Failed += count;
        failed += count;
        if (failure.GeneratorWarning is { } warning)
        {
            generatorFaults.Add(warning);
        }

        return caps?.Count(series, failure, count);
    }

    private T Locked<T>(Func<T> read)
    {
        lock (gate)
        {
            return read();
        }
    }
}
