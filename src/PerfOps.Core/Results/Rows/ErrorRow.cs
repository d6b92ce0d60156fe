namespace PerfOps.Results;

/// <summary>The failures of one series that share a cause.</summary>
public sealed class ErrorRow
{
    internal ErrorRow(string series, ErrorGroup group)
    {
        Series = series;
        Cause = group.Cause;
        Count = group.Count;
        Example = group.Example;
    }

    public string Series { get; }

    public string Cause { get; }

    public long Count { get; }

    public string? Example { get; }

    public override string ToString() => $"{Series}: {Cause}";
}
