using nietras.SeparatedValues;
using PerfOps.Text;

namespace PerfOps.Parsing;

/// <summary>Cuts CSV text into rows of unquoted cells, and passes over the rows that are empty.</summary>
internal static class CsvSplitter
{
    // As many as a spreadsheet has.
    private const int MaxColumns = 16_384;

    public static IEnumerable<CsvRow> Split(Func<TextReader> open, char separator, string source, bool skipsFirstLine)
    {
        using var text = open();

        // Counted here, since the reader gives its first row the second's number when there is no header.
        var line = 1;
        if (skipsFirstLine)
        {
            text.ReadLine();
            line++;
        }

        var options = Sep.New(separator).Reader(usual => usual with { HasHeader = false, DisableColCountCheck = true });
        using var reader = Guard(() => options.From(text), new Location(source, line));
        Func<bool> moveNext = reader.MoveNext;
        while (Guard(moveNext, new Location(source, line)))
        {
            if (reader.Current.Span.IsEmpty)
            {
                line++;
                continue;
            }

            var row = new CsvRow(line, CellsOf(reader.Current, separator, new Location(source, line)));
            line += 1 + reader.Current.Span.Count('\n');
            if (Array.Exists(row.Cells, cell => cell.Length > 0))
            {
                yield return row;
            }
        }
    }

    public static string WithLineFeeds(string text) =>
        text.Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');

    private static T Guard<T>(Func<T> read, Location at)
    {
        try
        {
            return read();
        }
        catch (NotSupportedException)
        {
            throw at.Error("a row is too long. Look for a stray double quote.");
        }
    }

    private static string[] CellsOf(SepReader.Row row, char separator, Location at)
    {
        if (row.ColCount > MaxColumns)
        {
            throw at.Error($"the row has more than {NumberFormat.Count(MaxColumns)} values.");
        }

        var cells = new string[row.ColCount];
        for (var index = 0; index < cells.Length; index++)
        {
            cells[index] = Unquote(WithLineFeeds(row[index].Span.Trim().ToString()), separator, at);
        }

        return cells;
    }

    private static string Unquote(string cell, char separator, Location at) =>
        cell switch
        {
            ['"', .. var inner, '"'] when !inner.Replace("\"\"", "", StringComparison.Ordinal).Contains('"') =>
                inner.Replace("\"\"", "\"", StringComparison.Ordinal),
            ['"', ..] => throw at.Error("a double quote is not closed."),
            _ when cell.Contains('"') && cell.AsSpan().ContainsAny('\n', separator) => throw at.Error(
                "a value holds a stray double quote. Put the value in quotes, and double the one inside."
            ),
            _ => cell,
        };
}
