namespace PerfOps.Results;

/// <summary>How often one series got one status.</summary>
public sealed class StatusRow
{
    internal StatusRow(string series, string code, long count)
    {
        Series = series;
        Code = code;
        Count = count;
    }

    public string Series { get; }

    public string Code { get; }

    public long Count { get; }

    public override string ToString() => $"{Series}: {Code}";
}
