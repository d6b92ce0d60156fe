using System.Diagnostics;
using PerfOps.Diagnosis.EventPipes;
using PerfOps.Diagnosis.Traces;
using PerfOps.Engine.Users;
using PerfOps.Plans;
using PerfOps.Text;

namespace PerfOps.Diagnosis.Sessions;

/// <summary>Collects the spans of some requests from every source that a target has.</summary>
internal sealed class TracePass : IDisposable
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan MaxWait = TimeSpan.FromSeconds(12);

    // An exporter sends a batch every 5 s, unless it has been told otherwise, as that of a Service has.
    private static readonly TimeSpan UsualBatchGap = TimeSpan.FromSeconds(5.5);
    private static readonly TimeSpan QuickBatchGap = TimeSpan.FromSeconds(1.5);

    private readonly Plan plan;
    private readonly OtlpReceiver? receiver;
    private readonly SpanFile? file;
    private readonly TraceCollector collector;
    private readonly Dictionary<int, EventPipe> pipes = [];
    private readonly HashSet<int> answering = [];
    private readonly int refusedBefore;
    private int exportedCount;

    /// <param name="receiver">Null when the target sends no spans here.</param>
    public TracePass(Plan plan, OtlpReceiver? receiver)
    {
        this.plan = plan;
        this.receiver = receiver;
        collector = new TraceCollector(Journal, text => plan.Secrets.RedactMessage(Secrets.SafeName(text)));
        file = plan.Diagnosis.TracesFile is { } path ? new SpanFile(path) : null;
        refusedBefore = receiver?.RefusedCount ?? 0;
        receiver?.Take = TakeExported;
    }

    public RequestJournal Journal { get; } = new() { StartsTraces = true };

    /// <summary>Whether spans can come at all.</summary>
    public bool HasSource => pipes.Count > 0 || receiver is not null || file is not null;

    /// <summary>The .NET processes that have served a request.</summary>
    public IReadOnlyCollection<int> Answering => answering;

    /// <summary>Whether spans were lost on their way, so that no count can be trusted.</summary>
    public bool HasLostSpans { get; private set; }

    public async Task ListenToAsync(IEnumerable<int> dotNetProcesses)
    {
        foreach (var process in dotNetProcesses)
        {
            if (await DotNetSpans.TryStartAsync(process, span => TakeFrom(process, span)) is { } pipe)
            {
                pipes[process] = pipe;
            }
        }
    }

    /// <returns>False when the requests so far have shown that the target reports no spans.</returns>
    public async Task<bool> HearsAnythingAsync(CancellationToken stop)
    {
        var clock = Stopwatch.StartNew();
        while (
            pipes.Count == 0
            && file is null
            && collector.Count == 0
            && clock.Elapsed < QuickBatchGap
            && !stop.IsCancellationRequested
        )
        {
            await Task.Delay(PollInterval, CancellationToken.None);
        }

        return pipes.Count > 0 || file is not null || collector.Count > 0;
    }

    /// <summary>Waits for the last spans of these requests.</summary>
    /// <returns>By series.</returns>
    public async Task<Dictionary<string, TraceTally>> FinishAsync(List<JournalEntry> requests, CancellationToken stop)
    {
        foreach (var pipe in pipes.Values)
        {
            HasLostSpans |= !await pipe.StopAsync(stop);
        }

        if (file is not null || (receiver is not null && (exportedCount > 0 || answering.Count == 0)))
        {
            await WaitForLastBatchAsync(requests, stop);
        }

        HasLostSpans |= receiver?.RefusedCount > refusedBefore || file?.RefusedCount > 0;
        return HasLostSpans ? [] : collector.Tally(requests);
    }

    public void Dispose()
    {
        receiver?.Take = null;
        pipes.Values.ToList().ForEach(pipe => pipe.Dispose());
    }

    private void TakeExported(ReportedSpan span)
    {
        if (Journal.Expects(span.TraceId))
        {
            Interlocked.Increment(ref exportedCount);
            collector.Add(span);
        }
    }

    private void TakeFrom(int process, ReportedSpan span)
    {
        collector.Add(span);
        if (Journal.Expects(span.TraceId))
        {
            lock (answering)
            {
                answering.Add(process);
            }
        }
    }

    // A request's own span may come before those of a service behind it, so the wait ends only in a silence.
    private async Task WaitForLastBatchAsync(List<JournalEntry> requests, CancellationToken stop)
    {
        var isQuick = plan.Service is not null && file is null;
        var clock = Stopwatch.StartNew();
        var (count, heardAt) = (collector.Count, TimeSpan.Zero);
        TimeSpan Silence() =>
            isQuick && (collector.HasAll(requests) || !plan.Diagnosis.IsAsked) ? QuickBatchGap : UsualBatchGap;

        while (clock.Elapsed - heardAt < Silence() && clock.Elapsed < MaxWait && !stop.IsCancellationRequested)
        {
            await Task.Delay(PollInterval, CancellationToken.None);
            ReadFile();
            (count, heardAt) = collector.Count == count ? (count, heardAt) : (collector.Count, clock.Elapsed);
        }
    }

    private void ReadFile()
    {
        try
        {
            file?.Read(collector.Add);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The collector may be rotating it. If it stays shut, no request has a trace, and the run says so.
        }
    }
}
