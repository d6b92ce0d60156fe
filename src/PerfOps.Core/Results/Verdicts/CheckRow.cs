using System.Text.Json.Serialization;

namespace PerfOps.Results;

/// <summary>One rule, or one script check, applied to one series.</summary>
public sealed class CheckRow
{
    [JsonConstructor]
    internal CheckRow(
        string series,
        string rule,
        CheckVerdict verdict,
        string reason,
        double? actual = null,
        string? unit = null,
        string? metric = null,
        bool advisory = false,
        double? allowedErrorPercent = null,
        bool? isProfileLimit = null,
        string? replaces = null
    )
    {
        Series = series;
        Rule = rule;
        Verdict = verdict;
        Reason = reason;
        Actual = actual;
        Unit = unit;
        Metric = metric;
        Advisory = advisory;
        AllowedErrorPercent = allowedErrorPercent;
        IsProfileLimit = isProfileLimit;
        Replaces = replaces;
    }

    public string Series { get; }

    public string Rule { get; }

    public double? Actual { get; }

    public CheckVerdict Verdict { get; }

    /// <summary>Null for a check that is not a rule.</summary>
    public string? Metric { get; }

    public string? Unit { get; }

    /// <summary>Whether a breach only warns.</summary>
    public bool Advisory { get; }

    public string Reason { get; }

    /// <summary>The highest error rate at which the rule holds; null unless it limits errors as a share.</summary>
    [JsonInclude]
    internal double? AllowedErrorPercent { get; }

    /// <summary>True when the rule is the profile's, and not one that the user stated.</summary>
    [JsonInclude]
    internal bool? IsProfileLimit { get; }

    /// <summary>The profile's limit that this rule stands in for, in words.</summary>
    [JsonInclude]
    internal string? Replaces { get; }

    internal bool LimitsErrors => Metric is not null && MetricCatalog.Find(Metric) is { LimitsErrors: true };

    internal Verdict Severity =>
        Verdict switch
        {
            CheckVerdict.Pass => Results.Verdict.Pass,
            CheckVerdict.Fail when Advisory => Results.Verdict.Warn,
            _ => Results.Verdict.Fail,
        };

    public override string ToString() => $"{Series}: {Reason}";

    /// <summary>The same check, with whatever is given here in place of its own.</summary>
    internal CheckRow Copy(
        string? reason = null,
        bool? isProfileLimit = null,
        string? replaces = null,
        string? rule = null
    ) =>
        new(
            Series,
            rule ?? Rule,
            Verdict,
            reason ?? Reason,
            Actual,
            Unit,
            Metric,
            Advisory,
            AllowedErrorPercent,
            isProfileLimit ?? IsProfileLimit,
            replaces ?? Replaces
        );
}
