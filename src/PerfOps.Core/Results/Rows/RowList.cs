using System.Collections.ObjectModel;
using PerfOps.Text;

namespace PerfOps.Results;

/// <summary>One of a result's lists, which reads as its first rows where a cell needs text.</summary>
internal sealed class RowList<T>(IEnumerable<T> rows) : ReadOnlyCollection<T>([.. rows])
{
    // A timeline has thousands of rows, and a spreadsheet's cell holds 32,767 characters.
    private const int MaxShown = 20;

    public override string ToString() =>
        string.Join("; ", this.Take(MaxShown))
        + (Count > MaxShown ? $"; and {NumberFormat.Count(Count - MaxShown)} more" : "");
}
