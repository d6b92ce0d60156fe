using System.Text.Json.Serialization;

namespace PerfOps.Results;

/// <summary>One metric of one series, held against the baseline.</summary>
public sealed class ComparisonRow
{
    [JsonConstructor]
    internal ComparisonRow(
        string series,
        ComparisonVerdict verdict,
        string reason,
        string? metric = null,
        string? unit = null,
        double? baseline = null,
        double? current = null,
        double? changePercent = null,
        double? lowPercent = null,
        double? highPercent = null,
        double? pValue = null,
        bool advisory = false,
        double? limitPercent = null,
        double? reachPercent = null
    )
    {
        Series = series;
        Verdict = verdict;
        Reason = reason;
        Metric = metric;
        Unit = unit;
        Baseline = baseline;
        Current = current;
        ChangePercent = changePercent;
        LowPercent = lowPercent;
        HighPercent = highPercent;
        PValue = pValue;
        Advisory = advisory;
        LimitPercent = limitPercent;
        ReachPercent = reachPercent;
    }

    public string Series { get; }

    /// <summary>Null when the row speaks of the whole series.</summary>
    public string? Metric { get; }

    public double? Baseline { get; }

    public double? Current { get; }

    public double? ChangePercent { get; }

    /// <summary>The lower end of the change's 90% interval; null where the percentage alone decided.</summary>
    public double? LowPercent { get; }

    public double? HighPercent { get; }

    public double? PValue { get; }

    public ComparisonVerdict Verdict { get; }

    public string Reason { get; }

    public string? Unit { get; }

    /// <summary>Whether a regression only warns.</summary>
    public bool Advisory { get; }

    /// <summary>The change at which it regresses: negative for a metric that is better when higher.</summary>
    public double? LimitPercent { get; }

    /// <summary>The smallest change that would have failed, given the noise. It has the sign of the limit.</summary>
    public double? ReachPercent { get; }

    /// <summary>Whether another run could change the verdict. It is not stored.</summary>
    internal bool IsWorthRepeating { get; init; }

    internal Verdict Severity =>
        Verdict switch
        {
            ComparisonVerdict.Unchanged or ComparisonVerdict.Improved => Results.Verdict.Pass,
            ComparisonVerdict.Regressed when !Advisory => Results.Verdict.Fail,
            _ => Results.Verdict.Warn,
        };

    internal ComparisonRow With(ComparisonVerdict verdict, string reason) =>
        new(
            Series,
            verdict,
            reason,
            Metric,
            Unit,
            Baseline,
            Current,
            ChangePercent,
            LowPercent,
            HighPercent,
            PValue,
            Advisory,
            LimitPercent,
            ReachPercent
        )
        {
            IsWorthRepeating = IsWorthRepeating,
        };

    public override string ToString() => $"{Series}: {Reason}";
}
