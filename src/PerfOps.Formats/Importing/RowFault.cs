namespace PerfOps.Formats.Importing;

/// <summary>Why a row of a log could not be read.</summary>
/// <param name="IsShort">The row lacks columns, as the last row of a file that was cut off does.</param>
internal sealed record RowFault(string Reason, bool IsShort = false)
{
    public static RowFault Short(int values, int wanted) =>
        new($"it has only {values} of {wanted} values.", IsShort: true);
}
