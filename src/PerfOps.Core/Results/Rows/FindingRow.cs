namespace PerfOps.Results;

/// <summary>One reason why a result does not simply pass.</summary>
public sealed class FindingRow
{
    private FindingRow(Verdict severity, string code, string? series, string text)
    {
        Severity = severity;
        Code = code;
        Series = series;
        Text = series is null ? text : $"{series}: {text}";
    }

    internal FindingRow(Verdict severity, Reason reason, string? series = null)
        : this(severity, reason.Code, series, reason.Text) => Harm = Harm.Of(reason);

    internal FindingRow(CheckRow check)
        : this(check.Severity, check.Code, check.Series, check.Reason)
    {
        IsOfRow = true;
        Harm = Harm.Of(check);
        Metric = check.Metric;
    }

    internal FindingRow(ComparisonRow row)
        : this(row.Severity, row.Code, row.Series, row.Reason)
    {
        IsOfRow = true;
        IsWorthRepeating = row.IsWorthRepeating;
        Harm = Harm.Of(row);
        Metric = row.Metric;
    }

    public Verdict Severity { get; }

    /// <summary>Names the kind of finding. Unlike the text, it stays the same from release to release.</summary>
    public string Code { get; }

    /// <summary>Null when it speaks of the whole result.</summary>
    public string? Series { get; }

    public string Text { get; }

    internal Harm Harm { get; }

    /// <summary>Null unless it is about one metric.</summary>
    internal string? Metric { get; }

    /// <summary>Whether it is one of the result's checks or comparisons.</summary>
    internal bool IsOfRow { get; }

    /// <summary>Whether another run could clear it.</summary>
    internal bool IsWorthRepeating { get; }

    public override string ToString() => Text;
}
