using System.Text.RegularExpressions;
using nietras.SeparatedValues;

namespace PerfOps.Parsing;

/// <summary>
/// A CSV file as people save one: with any usual separator, blank rows, a title on top, or decimal commas.
/// </summary>
internal sealed partial record CsvTable(IReadOnlyList<string> Columns, IReadOnlyList<CsvRow> Rows)
{
    private const int RowsToSniff = 30;

    /// <param name="expected">Names that the header is likely to hold, which tell it from a title.</param>
    public static CsvTable Parse(string text, string source, IReadOnlyCollection<string> expected)
    {
        var stated = SeparatorLine().Match(text);
        var separator = stated.Success ? stated.Groups[1].Value[0] : Sniff(text);
        var rows = Split(stated.Success ? text[(stated.Length - 1)..] : text, separator, source);
        var header = FindHeader(rows, expected) ?? throw new Location(source).Error("there is no header row.");
        var columns = header.Cells[..Width(header)];
        var usesOfNames = columns
            .Where(name => name.Length > 0)
            .CountBy(name => name, StringComparer.OrdinalIgnoreCase);
        if (usesOfNames.FirstOrDefault(uses => uses.Value > 1).Key is { } repeated)
        {
            throw new Location(source, header.Line).Error($"two columns are named '{repeated}'.");
        }

        var body = rows.Where(row => row.Line > header.Line).ToList();
        if (body.Find(row => Width(row) > columns.Length || row.Cells.Length < columns.Length) is { } ragged)
        {
            throw new Location(source, ragged.Line).Error(
                $"the row has {ragged.Cells.Length} values, but the header on line {header.Line} has {columns.Length}. "
                    + $"A value that holds '{separator}' needs double quotes."
            );
        }

        RestoreDecimalPoints(body, columns.Length, separator);
        return new CsvTable(columns, body);
    }

    /// <summary>Whether the start of a text has a line that names at least so many of these columns.</summary>
    public static bool HasHeader(string head, int least, params string[] names) =>
        head.Split('\n')
            .Take(RowsToSniff)
            .Any(line =>
                line.Length < 8192
                && line.Split([',', ';', '|', '\t'])
                    .Count(cell => names.Contains(cell.Trim().Trim('"').Trim(), StringComparer.OrdinalIgnoreCase))
                    >= least
            );

    private static int Width(CsvRow row) => Array.FindLastIndex(row.Cells, cell => cell.Length > 0) + 1;

    // The separator is the one that cuts the most rows into the same number of parts. A comma loses a tie, since in
    // a file that has both, the commas are decimal ones.
    public static char Sniff(string text)
    {
        var lines = Quoted().Replace(text[..Math.Min(text.Length, 65536)], "").Split('\n').Take(RowsToSniff).ToList();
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

    private static List<CsvRow> Split(string text, char separator, string source)
    {
        var rows = new List<CsvRow>();

        // Counted here, since the reader gives its first row the second's number when there is no header.
        var line = 1;
        try
        {
            using var reader = Sep.New(separator)
                .Reader(options => options with { HasHeader = false, DisableColCountCheck = true })
                .FromText(text);
            foreach (var row in reader)
            {
                var cells = new string[row.ColCount];
                for (var index = 0; index < cells.Length; index++)
                {
                    cells[index] = Unquote(row[index].ToString().Trim(), separator, new Location(source, line));
                }

                if (Array.Exists(cells, cell => cell.Length > 0))
                {
                    rows.Add(new CsvRow(line, cells));
                }

                line += 1 + row.Span.Count('\n');
            }
        }
        catch (NotSupportedException)
        {
            throw new Location(source, line).Error("a row is too long. Look for a stray double quote.");
        }

        return rows;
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

    private static CsvRow? FindHeader(List<CsvRow> rows, IReadOnlyCollection<string> expected)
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

    // Where semicolons part the values, a comma in a number is a decimal one. Elsewhere 1,234 could mean two things.
    private static void RestoreDecimalPoints(List<CsvRow> rows, int columns, char separator)
    {
        for (var column = 0; column < columns && separator != ','; column++)
        {
            var cells = rows.Select(row => row.Cells[column]).Where(cell => cell.Length > 0).ToList();
            var isClear = separator == ';' || cells.Exists(cell => cell.Contains(',') && !Thousands().IsMatch(cell));
            if (isClear && cells.Exists(cell => cell.Contains(',')) && cells.TrueForAll(CommaNumber().IsMatch))
            {
                rows.ForEach(row => row.Cells[column] = Grouping().Replace(row.Cells[column], "").Replace(',', '.'));
            }
        }
    }

    [GeneratedRegex("^\"?sep=([,;|\t])\"?[,;]*\n", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex SeparatorLine();

    [GeneratedRegex("\"[^\"]*\"")]
    private static partial Regex Quoted();

    [GeneratedRegex(@"^[-+]?([0-9]+|[0-9]{1,3}([.\s][0-9]{3})+)(,[0-9]+)?([eE][-+]?[0-9]+)?$")]
    private static partial Regex CommaNumber();

    [GeneratedRegex("^[-+]?[1-9][0-9]{0,2},[0-9]{3}$")]
    private static partial Regex Thousands();

    [GeneratedRegex(@"[.\s]")]
    private static partial Regex Grouping();
}
