namespace PerfOps.Results;

/// <summary>One query, call or span of the service, with what it costs a request of one series.</summary>
public sealed class WorkRow
{
    private readonly SeriesWork work;
    private readonly Operation operation;

    internal WorkRow(SeriesWork work, Operation operation)
    {
        this.work = work;
        this.operation = operation;
    }

    public string Series => work.Series;

    public WorkKind Kind => operation.Kind;

    public string Name => operation.Name;

    public double CallsPerRequest => operation.Calls ?? 0;

    /// <summary>
    /// Operations that overlap share the time, so that a request's rows add up to its time in the service.
    /// </summary>
    public double MsPerRequest => operation.Ms;

    /// <summary>The share of the requests that had a whole trace; null for an entry of Server-Timing.</summary>
    public double? TracedPercent => work.Traced > 0 ? 100.0 * work.Traced / work.Requests : null;

    public override string ToString() => $"{Series}: {Name}";
}
