using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using PerfOps.Engine.Steps;
using PerfOps.Engine.Timing;
using PerfOps.Text;

namespace PerfOps.Monitoring.Target;

/// <summary>
/// CPU and memory of a process on this machine, or of all that share a name, and a .NET one's GC counters.
/// </summary>
internal sealed class ProcessSource(string nameOrId, TimeProvider time) : IResourceSource
{
    private readonly RunClock clock = new(time);
    private readonly CounterDeltas deltas = new();
    private Process[]? processes;
    private DotNetCounters? counters;

    public string Description => $"the process '{nameOrId}'";

    public Task<IReadOnlyList<MetricSample>> ReadAsync(CancellationToken cancellation)
    {
        try
        {
            return Task.FromResult<IReadOnlyList<MetricSample>>(Read());
        }
        catch (Exception error) when (error is ArgumentException or InvalidOperationException or Win32Exception)
        {
            // A restarted service has new processes, so they are looked up again next time.
            Dispose();
            throw new PerfOpsException(error is Win32Exception ? error.Message : "It is not running.", error);
        }
    }

    public void Dispose()
    {
        counters?.Dispose();
        Array.ForEach(processes ?? [], process => process.Dispose());
        processes = null;
        counters = null;
    }

    private List<MetricSample> Read()
    {
        if (processes is null)
        {
            processes = int.TryParse(nameOrId, CultureInfo.InvariantCulture, out var id)
                ? [Process.GetProcessById(id)]
                : Process.GetProcessesByName(nameOrId);
            counters = processes is [var only] ? DotNetCounters.TryStart(only.Id) : null;
        }

        Array.ForEach(processes, process => process.Refresh());
        if (processes.Length == 0 || Array.Exists(processes, process => process.HasExited))
        {
            throw new InvalidOperationException();
        }

        var seconds = deltas.Of("clock", clock.Now.TotalSeconds);
        var busy = deltas.Of("cpu", processes.Sum(process => process.TotalProcessorTime.TotalSeconds));
        double memory = processes.Sum(process => process.WorkingSet64);
        return
        [
            .. ResourceSamples.Known(
                (
                    "cpu",
                    100 * busy / seconds / Environment.ProcessorCount is { } share ? Math.Min(share, 100) : null,
                    Units.Percent
                ),
                ("memory", memory, Units.Bytes),
                ("memory_percent", 100 * memory / GC.GetGCMemoryInfo().TotalAvailableMemoryBytes, Units.Percent)
            ),
            .. counters?.Latest ?? [],
        ];
    }
}
