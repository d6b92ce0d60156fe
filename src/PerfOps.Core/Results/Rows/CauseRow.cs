namespace PerfOps.Results;

/// <summary>One reason why a series is slower than its baseline.</summary>
public sealed class CauseRow
{
    private readonly Cause cause;

    internal CauseRow(Cause cause) => this.cause = cause;

    public string Series => cause.Series;

    public WorkKind Kind => cause.Kind;

    /// <summary>The statement, the address, the span or the method.</summary>
    public string Name => cause.Name;

    /// <summary>What it cost a request in the baseline: a count, milliseconds or bytes.</summary>
    public double Baseline => cause.Baseline;

    public double Current => cause.Current;

    /// <summary>Empty for a count.</summary>
    public string Unit => cause.Unit;

    /// <summary>The time that it adds to a request.</summary>
    public double ExplainedMs => cause.ExplainedMs;

    /// <summary>Its share of the series' slowdown; null when only a count has risen.</summary>
    public double? ExplainedPercent => cause.ExplainedPercent;

    /// <summary>The file and the line of a method's time, where those are known.</summary>
    public string? Location => cause.Location;

    public string Summary => cause.Summary;

    public override string ToString() => $"{Series}: {Summary}";
}
