using System.Diagnostics;
using System.Globalization;
using PerfOps.Engine.Steps;
using PerfOps.Engine.Timing;
using PerfOps.Monitoring.Generator;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Monitoring.Target;

/// <summary>
/// CPU and memory of a process on this machine, or of all that share a name, with their workers, and a .NET one's GC
/// counters.
/// </summary>
/// <param name="patience">How long the first reading waits for a process of that name to start.</param>
internal sealed class ProcessSource(string nameOrId, TimeProvider time, TimeSpan patience = default) : IResourceSource
{
    private readonly RunClock clock = new(time);
    private readonly CounterDeltas deltas = new();
    private List<ProcessUsage>? before;
    private DotNetCounters? counters;
    private int? countersOf;

    /// <summary>Lists the processes of a service that the test has started, in place of a name.</summary>
    public Func<IReadOnlyList<int>>? Tree { get; init; }

    /// <summary>Whether a .NET process is asked for its counters, which gives it work to do.</summary>
    public bool ReadsCounters { get; init; } = true;

    public string Description => Tree is null ? $"the process '{nameOrId}'" : "the service";

    public bool MayBeSilent => Tree is not null;

    public async Task<IReadOnlyList<MetricSample>> ReadAsync(CancellationToken cancellation)
    {
        var usage = Usage();

        // A service that was started just before the test may not be there yet.
        while (usage.Count == 0 && before is null && Id is null && clock.Now < patience)
        {
            await clock.WaitUntil(clock.Now + (patience / 20), cancellation);
            cancellation.ThrowIfCancellationRequested();
            usage = Usage();
        }

        if (usage.Count == 0)
        {
            // A service may live outside its command's processes, as in a container.
            return Tree is null ? throw new PerfOpsException("It is not running.") : [];
        }

        // The other processes of a service are mostly shells and launchers. Several of one name have no one heap.
        var roots = usage.FindAll(one => !usage.Exists(other => other.Id == one.Parent));
        var main =
            Tree is not null ? usage.MaxBy(one => one.Memory)
            : roots is [var only] ? only
            : null;
        FollowCounters(ReadsCounters ? main?.Id : null);

        var seconds = deltas.Of("clock", clock.Now.TotalSeconds);
        var busy = ProcessUsage.BusyBetween(before ?? [], usage).TotalSeconds;
        before = usage;
        double memory = usage.Sum(one => one.Memory);
        double? cpu = 100 * busy / seconds / MachineLimits.Here.Processors is { } share ? Math.Min(share, 100) : null;
        return
        [
            .. ResourceSamples.Known(
                ("cpu", cpu, Units.Percent),
                ("memory", memory, Units.Bytes),
                ("memory_percent", Math.Min(100, 100 * memory / MachineLimits.Here.MemoryBytes), Units.Percent)
            ),
            .. counters?.Latest ?? [],
            .. Tree is null ? NetworkOf(usage[0].Id, seconds) : [],
        ];
    }

    public void Dispose() => FollowCounters(null);

    private int? Id => int.TryParse(nameOrId, CultureInfo.InvariantCulture, out var id) ? id : null;

    // The system counts no bytes for a process, only for the host or the container that it runs in.
    private List<MetricSample> NetworkOf(int process, double? seconds)
    {
        var totals = SystemFile.TextOf($"/proc/{process}/net/dev") is { } table ? NetworkDevices.Totals(table) : null;
        return ResourceSamples.Known(
            (NetworkMetrics.Received, deltas.Of("received", totals?.Received) / seconds, Units.BytesPerSecond),
            (NetworkMetrics.Sent, deltas.Of("sent", totals?.Sent) / seconds, Units.BytesPerSecond)
        );
    }

    private void FollowCounters(int? process)
    {
        if (process != countersOf)
        {
            counters?.Dispose();
            counters = process is { } id ? DotNetCounters.TryStart(id) : null;
            countersOf = process;
        }
    }

    /// <summary>Workers come and go, and services restart, so the processes are looked up for each reading.</summary>
    public List<ProcessUsage> Usage() =>
        Tree is not null ? ProcessUsage.OfFamily(Tree(), name: null)
        : Id is { } id ? ProcessUsage.OfFamily([id], name: null)
        : ProcessUsage.OfFamily(Array.ConvertAll(Process.GetProcessesByName(nameOrId), IdOf), nameOrId);

    private static int IdOf(Process process)
    {
        using (process)
        {
            return process.Id;
        }
    }
}
