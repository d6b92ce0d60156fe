using PerfOps.Text;

namespace PerfOps.Reports.Model;

/// <summary>A table that is worded once and drawn by every output, so that all of them say the same.</summary>
internal sealed record Table(string Title, IReadOnlyList<Column> Columns, IReadOnlyList<TableRow> Rows)
{
    /// <summary>No output draws it.</summary>
    public static readonly Table Empty = new("", [], []);

    /// <summary>The table with only the columns that pass.</summary>
    public Table Keep(Func<Column, bool> wanted) => With([.. Columns.Where(wanted)]);

    /// <summary>The table with these of its columns, in this order.</summary>
    public Table With(IReadOnlyList<Column> columns)
    {
        var places = columns
            .Select(column => Columns.Index().First(own => ReferenceEquals(own.Item, column)).Index)
            .ToList();
        return new Table(
            Title,
            columns,
            [.. Rows.Select(row => row with { Cells = [.. places.Select(index => row.Cells[index])] })]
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
