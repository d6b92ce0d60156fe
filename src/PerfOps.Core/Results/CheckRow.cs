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
        bool advisory = false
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

    internal Verdict Severity =>
        Verdict switch
        {
            CheckVerdict.Pass => Results.Verdict.Pass,
            CheckVerdict.Fail when Advisory => Results.Verdict.Warn,
            _ => Results.Verdict.Fail,
        };

    public override string ToString() => $"{Series}: {Reason}";
}
