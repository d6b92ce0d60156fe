namespace PerfOps.Results;

/// <summary>One host's part of one run.</summary>
public sealed class HostRow
{
    private readonly HostTotals host;

    internal HostRow(int run, HostTotals host)
    {
        Run = run;
        this.host = host;
    }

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
