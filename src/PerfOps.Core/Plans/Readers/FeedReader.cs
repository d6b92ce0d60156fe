using System.Globalization;
using PerfOps.Parsing;
using PerfOps.Storage;
using PerfOps.Templates;

namespace PerfOps.Plans.Readers;

/// <summary>Reads a scenario's feed from a CSV, JSON or JSON Lines file, or from rows in the plan.</summary>
internal sealed class FeedReader(PlanContext context)
{
    public Feed? Read(Fields scenario)
    {
        var order = context.Diagnostics.Try(() => scenario["FeedOrder"]?.Choice<FeedOrder>("order"))
            ?? FeedOrder.InTurn;
        if (scenario["Feed"] is not { } feed)
        {
            if (scenario["FeedOrder"] is { } stray)
            {
                throw stray.Error("there is no Feed to order.");
            }

            RefuseCommas(scenario);
            return null;
        }

        FeedRows rows;
        if (feed.Node is ScalarNode or ObjectNode)
        {
            rows = context.Open(feed, path => ReadFile(path, scenario));
            WarnOfPlaceholders(feed, rows);
        }
        else
        {
            RefuseCommas(scenario);
            rows = ReadRows(feed);
        }

        if (rows.Count == 0)
        {
            throw feed.Error("the feed has no rows.");
        }

        return new Feed(rows, order);
    }

    private static List<string> WantedColumns(Fields scenario) =>
        [
            .. TemplateReader
                .NamesIn(scenario.Owner.Node)
                .Select(placeholder => ValueTypes.Split(placeholder).Name)
                .SelectMany(ColumnsOf),
        ];

    private static IEnumerable<string> ColumnsOf(string name) =>
        PlaceholderSyntax.WordsOf(name).ToList() is [var first, _, ..] words
        && TemplateFunctions.Find(first) is not null
            ? words.Skip(1).Prepend(name)
            : [name];

    private void WarnOfPlaceholders(Field feed, FeedRows rows)
    {
        // Unpacking every row of a large feed would take as long again as reading it.
        const int MaxRowsSearched = 4096;
        var column = rows.Take(MaxRowsSearched)
            .SelectMany(row => row)
            .FirstOrDefault(cell =>
                cell.Value is string or JsonText
                && $"{cell.Value}" is var text
                && text.Contains("{{", StringComparison.Ordinal)
                && PlaceholderSyntax.NamesIn(text).Any()
            )
            .Key;
        if (column is not null)
        {
            var problem =
                $"a feed's values are sent as they are, so the placeholder under '{column}' is not filled in.";
            context.Diagnostics.Warn(feed.Error(problem).Message);
        }
    }

    private static void RefuseCommas(Fields scenario)
    {
        if (scenario["FeedCommas"] is { } stray)
        {
            throw stray.Error("it applies only to a Feed that is a CSV file.");
        }
    }

    /// <summary>The lines that are not blank, with their numbers.</summary>
    private static IEnumerable<(int Number, string Text)> LinesOf(Func<TextReader> open)
    {
        using var text = open();
        for (var number = 1; text.ReadLine() is { } line; number++)
        {
            if (!string.IsNullOrWhiteSpace(line))
            {
                yield return (number, line.Trim());
            }
        }
    }

    private static DataNode ParseLine((int Number, string Text) line, string name) =>
        JsonParser.Parse(line.Text.TrimEnd(','), name, line.Number);

    private FeedRows ReadFile(string path, Fields scenario)
    {
        var name = Path.GetFileName(path);
        var open = TextFile.Open(path, context.Diagnostics.Warn);
        var extension = Path.GetExtension(path).ToUpperInvariant();
        var top = LinesOf(open).Take(2).ToList();
        var start = top.Count == 0 ? ' ' : top[0].Text[0];
        var isNamedLines = extension is ".JSONL" or ".NDJSON";
        if (!isNamedLines && extension != ".JSON" && start is not ('[' or '{'))
        {
            return ReadCsv(open, name, scenario);
        }

        RefuseCommas(scenario);
        var hasRowOnEachLine = isNamedLines
            ? start != '['
            : start == '{'
                && top.Count == 2
                && new DiagnosticBag().Try(() => ParseLine(top[0], name)) is MapNode
                && top[1].Text[0] == '{';
        if (hasRowOnEachLine)
        {
            var lines = LinesOf(open).Where(line => line.Text is not (['#', ..] or ['/', '/', ..]));
            return new FeedRows(lines.Select(line => ReadRow(new Field(ParseLine(line, name), ""))));
        }

        // An export often wraps its rows in one key.
        var document = JsonParser.Parse(TextFile.Read(path), name);
        return ReadRows(new Field(document is MapNode { Entries: [{ Value: ListNode inner }] } ? inner : document, ""));
    }

    private FeedRows ReadCsv(Func<TextReader> open, string name, Fields scenario)
    {
        var table = CsvTable.Parse(open, name, WantedColumns(scenario), (columns, separator) =>
            new FeedCells(columns, separator, name, scenario["FeedCommas"])
        );
        foreach (var warning in table.Warnings)
        {
            context.Diagnostics.Warn(warning);
        }

        if (table.UnitsLine is { } line)
        {
            context.Diagnostics.Warn($"{name} line {line}: this row seems to name units, and is sent like any other.");
        }

        var named = table.Columns.Index().Where(column => column.Item.Length > 0).ToList();
        return new FeedRows(table.Rows.Select(row => ToRow(row, named)));
    }

    private FeedRows ReadRows(Field list) => new(list.Items().Select(ReadRow));

    private Dictionary<string, object> ReadRow(Field item)
    {
        if (item.Node is not MapNode)
        {
            throw item.Error("each row of a feed must be a table of names and values.");
        }

        return ToRow(item.Entries().Select(pair => (pair.Entry.Key.Trim(), ReadValue(pair.Value))));
    }

    /// <summary>A value as a variable holds it.</summary>
    public static object ValueOf(Field value) =>
        value.Node switch
        {
            ScalarNode { Kind: ScalarKind.Text or ScalarKind.Secret } text => text.Text,
            ScalarNode { Kind: ScalarKind.Boolean } => value.Boolean(),
            ScalarNode number when long.TryParse(number.Text, CultureInfo.InvariantCulture, out var whole) => whole,
            _ => new JsonText(JsonBody.Plain(value)),
        };

    private object? ReadValue(Field value)
    {
        if (value.Node is ScalarNode { Kind: ScalarKind.Secret } secret)
        {
            context.Templates.KeepSecret(secret.Text);
        }

        return value.Node is ScalarNode { Kind: ScalarKind.Null } or ObjectNode ? null : ValueOf(value);
    }

    private static Dictionary<string, object> ToRow(CsvRow row, List<(int Index, string Name)> columns)
    {
        var values = new Dictionary<string, object>(columns.Count, StringComparer.OrdinalIgnoreCase);
        foreach (var (index, name) in columns)
        {
            values[name] = row.Cells[index];
        }

        return values;
    }

    private static Dictionary<string, object> ToRow(IEnumerable<(string Name, object? Value)> cells) =>
        cells
            .Where(cell => cell.Value is not null)
            .DistinctBy(cell => cell.Name, StringComparer.OrdinalIgnoreCase)
            .ToDictionary(cell => cell.Name, cell => cell.Value!, StringComparer.OrdinalIgnoreCase);
}
