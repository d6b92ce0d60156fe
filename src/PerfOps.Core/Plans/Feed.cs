namespace PerfOps.Plans;

/// <summary>Rows of values for templates. Each iteration gets one.</summary>
/// <param name="Rows">A value that a row lacks is absent.</param>
internal sealed record Feed(FeedRows Rows, FeedOrder Order)
{
    public IEnumerable<string> Columns => Rows.Columns;
}
