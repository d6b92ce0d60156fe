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
        string? replaces = null,
        string? code = null,
        double? limit = null
    )
    {
        Limit = limit;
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
        Code = code ?? CodeOfStored(rule, verdict, metric);
    }

    internal CheckRow(string series, string rule, CheckVerdict verdict, Reason reason, bool advisory = false)
        : this(series, rule, verdict, reason.Text, advisory: advisory, code: reason.Code) { }

    public string Series { get; }

    public string Rule { get; }

    public double? Actual { get; internal init; }

    public CheckVerdict Verdict { get; }

    /// <summary>Null for a check that is not a rule.</summary>
    public string? Metric { get; internal init; }

    public string? Unit { get; internal init; }

    /// <summary>Whether a breach only warns.</summary>
    public bool Advisory { get; }

    public string Reason { get; }

    /// <summary>Names the reason. Unlike its wording, it stays the same from release to release.</summary>
    public string Code { get; }

    /// <summary>The rule's limit, in the unit of <see cref="Actual"/>; null for a check that is not a rule.</summary>
    [JsonInclude]
    internal double? Limit { get; init; }

    /// <summary>The highest error rate at which the rule holds; null unless it limits errors as a share.</summary>
    [JsonInclude]
    internal double? AllowedErrorPercent { get; init; }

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
            replaces ?? Replaces,
            Code,
            Limit
        );

    // A file without codes tells its checks apart by their names.
    private static string CodeOfStored(string rule, CheckVerdict verdict, string? metric) =>
        (rule, verdict, metric) switch
        {
            (_, CheckVerdict.Pass, not null) => nameof(CheckReason.RuleHeld),
            (_, CheckVerdict.Fail, not null) => nameof(CheckReason.RuleBreached),
            (_, _, not null) => nameof(CheckReason.NoData),
            ("comparable with the baseline", _, _) => nameof(CheckReason.NothingCompared),
            ("every series is compared", _, _) => nameof(CheckReason.NotAllCompared),
            _ => Results.Reason.Uncoded,
        };
}
