using PerfOps.Plans;
using PerfOps.Results;

namespace PerfOps.Load;

/// <summary>One run of one load. Its clock starts when it is made.</summary>
internal sealed class LoadRun : IDisposable
{
    private readonly CancellationTokenSource abort = new();
    private readonly DateTimeOffset startedAt;
    private readonly RunClock clock;
    private readonly Recorder recorder;
    private readonly ILoadModel model;
    private string? abortReason;

    /// <param name="redact">Takes secrets out of a message.</param>
    public LoadRun(
        LoadShape load, IReadOnlyList<Journey> journeys, IScheduler scheduler, Random random, Func<string, string> redact)
    {
        Load = load;
        startedAt = scheduler.Time.GetUtcNow();
        clock = new RunClock(scheduler.Time);
        var isOpen = load.Model == LoadModel.Open;
        var window = new ThroughputWindow(isOpen ? new ArrivalSchedule(load).End : load.Duration, isOpen);
        recorder = new Recorder(journeys, clock, window, redact, failure => Abort(
            $"The target is unreachable: {failure.Cause}. {redact(failure.Example ?? "")}".TrimEnd()));
        var runner = new JourneyRunner(journeys, recorder, clock, random);
        model = isOpen
            ? new OpenModel(load, runner, recorder, clock, scheduler)
            : new ClosedModel(load, runner, clock, scheduler);
    }

    public LoadShape Load { get; }

    public TimeSpan Elapsed => clock.Now;

    public TimeSpan End => model.End;

    public LiveFigures Live() => recorder.Live();

    /// <summary>Stops the run and interrupts what is in flight. The first reason stands.</summary>
    public void Abort(string reason)
    {
        if (Interlocked.CompareExchange(ref abortReason, reason, null) is null)
        {
            abort.Cancel();
        }
    }

    public async Task<Run> RunAsync()
    {
        await model.RunAsync(abort.Token);
        return Snapshot();
    }

    /// <summary>The run so far.</summary>
    public Run Snapshot()
    {
        var end = clock.Now < model.End ? clock.Now : model.End;
        var recording = recorder.Build(end);
        var meanUsers = Load.Model == LoadModel.Closed && end > TimeSpan.Zero ? Load.AreaUntil(end) / end.TotalSeconds : (double?)null;
        var run = new Run
        {
            StartedAt = startedAt,
            Seconds = recording.Seconds,
            AbortReason = abortReason,
            Environment = new RunEnvironment(),
            Iterations = new IterationCounts(
                recording.Started, recording.Succeeded, end.TotalSeconds, WarmUpRequests: 0, model.WantedBefore(end), meanUsers),
            Series = recording.Series,
            Timeline = [.. recording.Timeline.Select(slice => WithWantedLoad(slice, end))],
            Warnings = [],
        };
        return run with { Warnings = [.. recording.GeneratorFaults, .. LoadWarnings.For(run, Load, recording.WasFull)] };
    }

    public void Dispose() => abort.Dispose();

    private TimeSlice WithWantedLoad(TimeSlice slice, TimeSpan end)
    {
        var from = TimeSpan.FromSeconds(Math.Min(slice.Start, end.TotalSeconds));
        var to = TimeSpan.FromSeconds(Math.Min(slice.Start + slice.Seconds, end.TotalSeconds));
        var users = to > from ? (Load.AreaUntil(to) - Load.AreaUntil(from)) / (to - from).TotalSeconds : 0;
        return slice with
        {
            Wanted = model.WantedBefore(to) - model.WantedBefore(from),
            Users = Load.Model == LoadModel.Closed ? Math.Round(users, 3) : null,
        };
    }
}
