using PerfOps.Results;

namespace PerfOps.Load;

/// <summary>The figures so far, cheap enough to take several times a second.</summary>
/// <param name="Latest">The last whole slice of the timeline.</param>
internal sealed record LiveFigures(long Started, long Ended, long Errors, TimeSlice? Latest);

/// <summary>Everything that a recorder has gathered up to a moment.</summary>
/// <param name="WasFull">Whether an arrival ever had to wait because the most iterations were under way.</param>
internal sealed record Recording(
    IReadOnlyList<SeriesData> Series,
    IReadOnlyList<TimeSlice> Timeline,
    long Started,
    long Succeeded,
    double Seconds,
    bool WasFull,
    IReadOnlyList<string> GeneratorFaults);

/// <summary>Gathers what all users of one run report. Thread-safe.</summary>
/// <param name="onUnreachable">Called once, outside the lock, if the target proves never to have been there.</param>
internal sealed class Recorder(
    IReadOnlyList<Journey> journeys,
    RunClock clock,
    ThroughputWindow window,
    Func<string, string> redact,
    Action<Failure> onUnreachable)
{
    private readonly Lock gate = new();
    private readonly TimelineRecorder timeline = new();
    private readonly ReachabilityWatch reachability = new(journeys);
    private readonly HashSet<string> generatorFaults = [];
    private readonly OrderedDictionary<string, SeriesRecorder> series = new(
        journeys.SelectMany(journey => journey.Steps).ToDictionary(step => step.Series, step => new SeriesRecorder(step, redact)));

    private long started;
    private long succeeded;
    private long ended;
    private long errors;
    private volatile bool wasFull;

    public void StartIteration()
    {
        lock (gate)
        {
            timeline.AdvanceTo(clock.Now);
            timeline.Started++;
            started++;
        }
    }

    public void CompleteIteration() => Interlocked.Increment(ref succeeded);

    public void NoteFull() => wasFull = true;

    public void Record(TimedStep step, in StepOutcome outcome, TimeSpan? due, TimeSpan sent, TimeSpan endedAt)
    {
        bool isUnreachable;
        lock (gate)
        {
            ended++;
            timeline.AdvanceTo(endedAt);
            series[step.Series].Add(outcome, due, sent, endedAt);
            isUnreachable = reachability.ProvesUnreachable(step, outcome);
            if (outcome.Failure is null)
            {
                timeline.AddSuccess(endedAt - (due ?? sent));
                window.AddSuccess(endedAt, endedAt - (due ?? sent));
                return;
            }

            errors++;
            timeline.Failed++;
            if (outcome.Failure.GeneratorFault is { } fault)
            {
                generatorFaults.Add(fault);
            }
        }

        if (isUnreachable)
        {
            onUnreachable(outcome.Failure);
        }
    }

    public void Interrupt(TimedStep step)
    {
        lock (gate)
        {
            series[step.Series].Interrupted++;
        }
    }

    public void Drop(TimedStep step)
    {
        lock (gate)
        {
            timeline.AdvanceTo(clock.Now);
            timeline.Dropped++;
            series[step.Series].Dropped++;
            errors++;
        }
    }

    public LiveFigures Live()
    {
        lock (gate)
        {
            timeline.AdvanceTo(clock.Now);
            return new LiveFigures(started, ended, errors, timeline.Latest);
        }
    }

    /// <param name="end">When the time for starting iterations was over.</param>
    public Recording Build(TimeSpan end)
    {
        lock (gate)
        {
            return new Recording(
                [.. series.Values.Select(one => one.Build())],
                timeline.Build(clock.Now, end),
                started,
                Interlocked.Read(ref succeeded),
                window.Seconds(end),
                wasFull,
                [.. generatorFaults]);
        }
    }
}
