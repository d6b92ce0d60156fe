namespace PerfOps.Results;

/// <summary>Which part of a load a run is.</summary>
/// <param name="Number">From 1.</param>
/// <param name="Rules">The plan's thresholds, which are judged when the parts are merged.</param>
internal sealed record ShardMark(int Number, int Count, IReadOnlyList<string> Rules)
{
    public string Warning() =>
        $"This is shard {Number}/{Count} of the load. Judge it after Merge-PerfResult -As Shards.";
}

/// <summary>What one of the hosts of a run did.</summary>
/// <param name="ClockOffsetMs">How far its clock is ahead of the coordinator's.</param>
/// <param name="Problem">Null when it ran to the end.</param>
internal sealed record HostFigures(
    string Name,
    string? Group = null,
    long? Count = null,
    double? ErrorPercent = null,
    double? Rps = null,
    double? P50Ms = null,
    double? P95Ms = null,
    double? P99Ms = null,
    double? ClockOffsetMs = null,
    double? ClockUncertaintyMs = null,
    string? Problem = null
);

/// <summary>One host's part of one run.</summary>
public sealed class HostRow
{
    private readonly HostFigures host;

    internal HostRow(int run, HostFigures host) => (Run, this.host) = (run, host);

    public int Run { get; }

    public string Name => host.Name;

    public string? Group => host.Group;

    public long? Count => host.Count;

    public double? ErrorPercent => host.ErrorPercent;

    public double? Rps => host.Rps;

    public double? P50Ms => host.P50Ms;

    public double? P95Ms => host.P95Ms;

    public double? P99Ms => host.P99Ms;

    public double? ClockOffsetMs => host.ClockOffsetMs;

    public double? ClockUncertaintyMs => host.ClockUncertaintyMs;

    public string? Problem => host.Problem;

    public override string ToString() => Name;
}
