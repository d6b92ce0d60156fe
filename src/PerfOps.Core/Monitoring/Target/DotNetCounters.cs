using System.Collections.Concurrent;
using System.Diagnostics.Tracing;
using System.Globalization;
using Microsoft.Diagnostics.NETCore.Client;
using Microsoft.Diagnostics.Tracing;
using PerfOps.Diagnosis.EventPipes;
using PerfOps.Engine.Steps;
using PerfOps.Text;

namespace PerfOps.Monitoring.Target;

/// <summary>Listens to the garbage collector's counters of a .NET process, as dotnet-counters does.</summary>
internal sealed class DotNetCounters : IDisposable
{
    private static readonly TimeSpan SessionTimeout = TimeSpan.FromSeconds(3);

    private static readonly Dictionary<string, (string Name, double Scale, string Unit)> Known = new()
    {
        ["gc-heap-size"] = ("gc_heap", 1e6, Units.Bytes),
        ["alloc-rate"] = ("gc_allocation", 1.0 / (1 << 20), "MB/s"),
        ["total-pause-time-by-gc"] = ("gc_pause", 0.1, Units.Percent),
        ["gen-0-gc-count"] = ("gc_gen0", 1, Units.PerSecond),
        ["gen-1-gc-count"] = ("gc_gen1", 1, Units.PerSecond),
        ["gen-2-gc-count"] = ("gc_gen2", 1, Units.PerSecond),
    };

    private readonly ConcurrentDictionary<string, MetricSample> latest = new();
    private readonly EventPipeSession session;

    private DotNetCounters(EventPipeSession session)
    {
        this.session = session;
        new Thread(Listen) { IsBackground = true, Name = "PerfOps GC counters" }.Start();
    }

    public IEnumerable<MetricSample> Latest => latest.Values.OrderBy(reading => reading.Name, StringComparer.Ordinal);

    /// <summary>Null for a process that is not .NET, or that does not let us in.</summary>
    public static DotNetCounters? TryStart(int processId)
    {
        var arguments = new Dictionary<string, string> { ["EventCounterIntervalSec"] = "1" };
        var provider = new EventPipeProvider("System.Runtime", EventLevel.Informational, 0, arguments);
        using var deadline = new CancellationTokenSource(SessionTimeout);
        try
        {
            if (DiagnosticsClient.GetPublishedProcesses().Contains(processId))
            {
                return new DotNetCounters(
                    new DiagnosticsClient(processId)
                        .StartEventPipeSessionAsync(
                            [provider],
                            requestRundown: false,
                            circularBufferMB: 4,
                            deadline.Token
                        )
                        .GetAwaiter()
                        .GetResult()
                );
            }

            return null;
        }
        catch (Exception error) when (EventPipe.IsRefusal(error))
        {
            return null;
        }
    }

    // Closing the stream ends the session. Asking the process to stop it would hang if the process does.
    public void Dispose() => session.Dispose();

    private void Listen()
    {
        try
        {
            using var source = new EventPipeEventSource(session.EventStream);
            source.Dynamic.All += Take;
            source.Process();
        }
        catch (Exception)
        {
            // A stream that is cut off fails in many ways, and any of them here would end the whole process.
            latest.Clear();
        }
    }

    private void Take(TraceEvent counter)
    {
        if (
            counter.EventName == "EventCounters"
            && counter.PayloadValue(0) is IDictionary<string, object> envelope
            && envelope["Payload"] is IDictionary<string, object> payload
            && Known.TryGetValue((string)payload["Name"], out var known)
        )
        {
            var value = Convert.ToDouble(
                payload.TryGetValue("Mean", out var mean) ? mean : payload["Increment"],
                CultureInfo.InvariantCulture
            );
            latest[known.Name] = new MetricSample(known.Name, value * known.Scale, known.Unit);
        }
    }
}
