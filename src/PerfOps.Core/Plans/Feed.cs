namespace PerfOps.Plans;

/// <summary>Rows of values for templates. Each iteration gets one.</summary>
/// <param name="Rows">Keyed without regard to letter case. A value that a row lacks is absent.</param>
internal sealed record Feed(IReadOnlyList<IReadOnlyDictionary<string, object>> Rows, FeedOrder Order)
{
    public IEnumerable<string> Columns => Rows.SelectMany(row => row.Keys).Distinct(StringComparer.OrdinalIgnoreCase);
}
