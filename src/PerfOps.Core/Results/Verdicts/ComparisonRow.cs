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
        double? reachPercent = null,
        string? code = null,
        bool? isOfTypicalRun = null
    )
    {
        IsOfTypicalRun = isOfTypicalRun;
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
        Code = code ?? Results.Reason.Uncoded;
    }

    internal ComparisonRow(string series, ComparisonVerdict verdict, Reason why, bool advisory = false)
        : this(series, verdict, why.Text, advisory: advisory, code: why.Code) => Why = why;

    public string Series { get; }

    /// <summary>Null when the row speaks of the whole series.</summary>
    public string? Metric { get; internal init; }

    public double? Baseline { get; internal init; }

    public double? Current { get; internal init; }

    public double? ChangePercent { get; internal init; }

    /// <summary>The lower end of the change's 90% interval; null where no interval decided.</summary>
    public double? LowPercent { get; internal init; }

    public double? HighPercent { get; internal init; }

    public double? PValue { get; internal init; }

    public ComparisonVerdict Verdict { get; private set; }

    public string Reason { get; private set; }

    public string? Unit { get; internal init; }

    /// <summary>Whether a regression only warns.</summary>
    public bool Advisory { get; }

    /// <summary>The change at which it regresses: negative for a metric that is better when higher.</summary>
    public double? LimitPercent { get; internal init; }

    /// <summary>The smallest change that would have failed, given the noise. It has the sign of the limit.</summary>
    public double? ReachPercent { get; internal init; }

    /// <summary>Names the reason. Unlike its wording, it stays the same from release to release.</summary>
    public string Code { get; private set; }

    /// <summary>True when its figures are those of a typical run, and not those of all requests together.</summary>
    [JsonInclude]
    internal bool? IsOfTypicalRun { get; init; }

    /// <summary>The reason with its values. It is not stored.</summary>
    internal Reason? Why { get; private set; }

    /// <summary>Whether another run could change the verdict. It is not stored.</summary>
    internal bool IsWorthRepeating { get; init; }

    /// <summary>Null unless it was required to see its limit, and could not. It is not stored.</summary>
    internal BlindSpot? BlindSpot { get; init; }

    internal Verdict Severity =>
        Verdict switch
        {
            ComparisonVerdict.Unchanged or ComparisonVerdict.Improved => Results.Verdict.Pass,
            ComparisonVerdict.Regressed when !Advisory => Results.Verdict.Fail,
            _ => Results.Verdict.Warn,
        };

    /// <summary>The same figures with another verdict and reason.</summary>
    internal ComparisonRow With(ComparisonVerdict verdict, Reason why)
    {
        var copy = (ComparisonRow)MemberwiseClone();
        copy.Verdict = verdict;
        copy.Why = why;
        copy.Code = why.Code;
        copy.Reason = why.Text;
        return copy;
    }

    public override string ToString() => $"{Series}: {Reason}";
}
