using System.Text.RegularExpressions;
using PerfOps.Text;

namespace PerfOps.Parsing;

/// <summary>
/// A CSV file as people save one: with any usual separator, blank rows, a title on top, a sum at the foot, or
/// the numbers of any locale.
/// </summary>
/// <param name="Rows">They are read from the text each time, so that a large file is never held whole.</param>
internal sealed partial record CsvTable(IReadOnlyList<string> Columns, IEnumerable<CsvRow> Rows)
{
    private const int RowsToSniff = 30;
    private const int CharactersToSniff = 65536;

    /// <summary>What had to be assumed or left out.</summary>
    public IReadOnlyList<string> Warnings { get; private init; } = [];

    /// <summary>The line of a first row that names units, and is among the rows all the same; null for none.</summary>
    public int? UnitsLine { get; private init; }

    /// <param name="expected">Names that the header is likely to hold, which tell it from a title.</param>
    public static CsvTable Parse(string text, string source, IReadOnlyCollection<string> expected) =>
        Parse(() => new StringReader(text), source, expected);

    /// <summary>Checks the whole text, so that reading the rows afterwards finds no fault.</summary>
    /// <param name="open">Starts to read the text from its beginning.</param>
    /// <param name="readingOf">Given the columns and the separator. By default the cells are read as figures.</param>
    public static CsvTable Parse(
        Func<TextReader> open,
        string source,
        IReadOnlyCollection<string> expected,
        Func<IReadOnlyList<string>, char, ICellReading>? readingOf = null
    )
    {
        var head = HeadOf(open);
        CodeFence.Refuse(head, source);
        var stated = SeparatorLine().Match(head);
        var separator = stated.Success ? stated.Groups[1].Value[0] : Sniff(head, expected);
        var rows = CsvSplitter.Split(open, separator, source, skipsFirstLine: stated.Success);
        var header = FindHeader(rows, expected) ?? throw new Location(source).Error("there is no header row.");
        var columns = ColumnsOf(header, source);
        var reading = readingOf?.Invoke(columns, separator) ?? new FigureCells(columns, separator, source);

        // Files that were joined repeat their header.
        var body = rows.Where(row => row.Line > header.Line && !row.Cells.AsSpan().SequenceEqual(header.Cells));
        CsvRow? last = null;
        foreach (var row in body)
        {
            if (Width(row) > columns.Length || row.Cells.Length < columns.Length)
            {
                throw new Location(source, row.Line).Error(
                    $"the row has {row.Cells.Length} values, but the header on line {header.Line} has "
                        + $"{columns.Length}. A value that holds '{separator}' needs double quotes."
                );
            }

            reading.Observe(row);
            last = row;
        }

        var all = body.Select(reading.Rewrite);
        var table = new CsvTable(columns, all)
        {
            Warnings = [.. reading.Warnings],
            UnitsLine = all.Take(2).ToList() is [var first, var second] && SpreadsheetRows.NamesUnits(first, second)
                ? first.Line
                : null,
        };
        return last is null ? table : table.WithoutSum(reading.Rewrite(last), source);
    }

    /// <summary>Whether the start of a text has a line that names at least so many of these columns.</summary>
    public static bool HasHeader(string head, int least, params string[] names) =>
        head.Split('\n')
            .Take(RowsToSniff)
            .Any(line =>
                line.Length < 8192
                && line.Split([',', ';', '|', '\t'])
                    .Count(cell => names.Contains(cell.Trim().Trim('"').Trim(), ColumnNames.Comparer))
                    >= least
            );

    private static int Width(CsvRow row) => Array.FindLastIndex(row.Cells, cell => cell.Length > 0) + 1;

    // The separator is the one that cuts the most rows into the same number of parts. A comma loses a tie, since in
    // a file that has both, the commas are decimal ones.
    public static char Sniff(string text)
    {
        var head = text[..Math.Min(text.Length, CharactersToSniff)];
        var lines = Quoted().Replace(head, "").Split('\n').Take(RowsToSniff).ToList();
        int Agreement(char separator) =>
            lines
                .Select(line => line.Count(letter => letter == separator))
                .Where(count => count > 0)
                .CountBy(count => count)
                .Select(group => group.Value)
                .DefaultIfEmpty()
                .Max();

        var best = "\t;,|".MaxBy(Agreement);
        return Agreement(best) * 2 > lines.Count(line => line.Trim().Length > 0) ? best : ',';
    }

    // The values of a single column may hold any separator, as the id sso|1 does. Its name shows that they do.
    private static char Sniff(string head, IReadOnlyCollection<string> expected)
    {
        var separator = Sniff(head);
        bool IsExpected(string cell) => expected.Contains(cell.Trim().Trim('"'), StringComparer.OrdinalIgnoreCase);

        var named = head.Split('\n').Take(RowsToSniff).Where(line => line.Split(separator).Any(IsExpected)).ToList();
        return named.Count > 0 && named.TrueForAll(line => !line.Contains(separator)) ? ',' : separator;
    }

    private static string[] ColumnsOf(CsvRow header, string source)
    {
        var columns = header.Cells[..Width(header)];
        var usesOfNames = columns
            .Where(name => name.Length > 0)
            .CountBy(name => name, StringComparer.OrdinalIgnoreCase);
        if (usesOfNames.FirstOrDefault(uses => uses.Value > 1).Key is { } repeated)
        {
            throw new Location(source, header.Line).Error($"two columns are named '{Excerpts.Start(repeated, 40)}'.");
        }

        return columns;
    }

    private CsvTable WithoutSum(CsvRow last, string source)
    {
        var above = Rows.TakeWhile(row => row.Line < last.Line);
        if (!SpreadsheetRows.IsSum(last, above, Columns.Count))
        {
            return this;
        }

        var warning = $"{new Location(source, last.Line)}: this row is the sum of the others, and is left out.";
        return this with { Rows = above, Warnings = [.. Warnings, warning] };
    }

    private static string HeadOf(Func<TextReader> open)
    {
        using var text = open();
        var head = new char[CharactersToSniff];
        return CsvSplitter.WithLineFeeds(new string(head, 0, text.ReadBlock(head)));
    }

    private static CsvRow? FindHeader(IEnumerable<CsvRow> rows, IReadOnlyCollection<string> expected)
    {
        var top = rows.Take(RowsToSniff).ToList();
        int Matches(CsvRow row) => row.Cells.Count(cell => expected.Contains(cell, StringComparer.OrdinalIgnoreCase));
        int Filled(CsvRow row) => row.Cells.Count(cell => cell.Length > 0);

        // A title fills fewer cells than the rows below it.
        var usual = top.Select(Filled).Order().ElementAtOrDefault(top.Count / 2);
        var first = top.Find(row => Filled(row) >= Math.Min(usual, 2));
        var named = top.MaxBy(Matches);
        return
            named is not null && Matches(named) > 0 && (usual == 1 || named.Line <= first?.Line || Matches(named) > 1)
            ? named
            : first;
    }

    [GeneratedRegex("^\"?sep=([,;|\t])\"?[,;]*\n", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex SeparatorLine();

    [GeneratedRegex("\"[^\"]*\"")]
    private static partial Regex Quoted();
}
