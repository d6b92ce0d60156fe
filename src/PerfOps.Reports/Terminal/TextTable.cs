using PerfOps.Reports.Model;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Reports.Terminal;

/// <summary>Draws a table in a fixed width. Names are shortened to fit; numbers never are.</summary>
internal static class TextTable
{
    private const string Gap = "  ";
    private const int NarrowestText = 8;

    public static IEnumerable<string> Draw(Table table, int width, Func<string, Verdict, string> paint)
    {
        var rows = table.Rows.Select(row => row with { Cells = [.. row.Cells.Select(LogText.Line)] }).ToList();
        var widths = table
            .Columns.Select(
                (column, index) => rows.Select(row => row.Cells[index]).Append(column.Title).Max(cell => cell.Length)
            )
            .ToArray();
        var texts = Enumerable
            .Range(0, widths.Length)
            .Where(index => table.Columns[index].Kind == ColumnKind.Text)
            .ToList();
        while (
            widths.Sum() + (Gap.Length * (widths.Length - 1)) > width
            && texts.Exists(index => widths[index] > NarrowestText)
        )
        {
            widths[texts.MaxBy(index => widths[index])]--;
        }

        string Line(IReadOnlyList<string> cells, Verdict severity) =>
            string.Join(
                    Gap,
                    cells.Select(
                        (cell, index) =>
                            table.Columns[index].Kind switch
                            {
                                ColumnKind.Number => cell.PadLeft(widths[index]),
                                ColumnKind.Verdict when severity != Verdict.None => paint(
                                    cell.PadRight(widths[index]),
                                    severity
                                ),
                                _ => Clip(cell, widths[index]).PadRight(widths[index]),
                            }
                    )
                )
                .TrimEnd();

        var header = paint(Line([.. table.Columns.Select(column => column.Title)], Verdict.None), Verdict.None);
        return rows.Select(row => Line(row.Cells, row.Severity)).Prepend(header);
    }

    /// <summary>A text as lines of at most this width, broken at spaces where it has any.</summary>
    public static IEnumerable<string> Wrap(string text, int width)
    {
        var rest = LogText.Line(text);
        while (rest.Length > width)
        {
            var cut = rest.LastIndexOf(' ', width) is > 0 and var space ? space : width;
            yield return rest[..cut];
            rest = LogText.Line(rest[cut..].TrimStart());
        }

        yield return rest;
    }

    /// <summary>Cuts out the middle, since series tend to differ at their ends.</summary>
    public static string Clip(string text, int width) =>
        text.Length <= width ? text : $"{text[..((width - 2) / 2)]}..{text[^((width - 1) / 2)..]}";
}
