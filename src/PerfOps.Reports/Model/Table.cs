using PerfOps.Text;

namespace PerfOps.Reports.Model;

/// <summary>A table that is worded once and drawn by every output, so that all of them say the same.</summary>
internal sealed record Table(string Title, IReadOnlyList<Column> Columns, IReadOnlyList<TableRow> Rows)
{
    /// <summary>The table with only the columns that pass.</summary>
    public Table Keep(Func<Column, bool> wanted)
    {
        var kept = Enumerable.Range(0, Columns.Count).Where(index => wanted(Columns[index])).ToList();
        return new Table(
            Title,
            [.. kept.Select(index => Columns[index])],
            [.. Rows.Select(row => row with { Cells = [.. kept.Select(index => row.Cells[index])] })]
        );
    }

    /// <summary>The table with only its first rows, and its total.</summary>
    public Table First(int count) => this with { Rows = [.. Rows.Where((row, index) => index < count || row.IsTotal)] };

    /// <summary>The table without these columns, where no row has anything to say in them.</summary>
    public Table WithoutBlank(params string[] titles)
    {
        var blank = Columns
            .Where(
                (column, index) =>
                    titles.Contains(column.Title)
                    && Rows.All(row => row.Cells[index] is "" or "0" or NumberFormat.Unknown)
            )
            .ToList();
        return Keep(column => !blank.Contains(column));
    }
}
