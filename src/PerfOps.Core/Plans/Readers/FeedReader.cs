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

            return null;
        }

        var rows = feed.Node is ScalarNode or ObjectNode
            ? context.Open(feed, path => ReadFile(path, WantedColumns(scenario)))
            : ReadRows(feed);

        if (rows.Count == 0)
        {
            throw feed.Error("the feed has no rows.");
        }

        return new Feed(rows, order);
    }

    private static List<string> WantedColumns(Fields scenario) =>
        [.. TemplateReader.NamesIn(scenario.Owner.Node).Select(placeholder => ValueTypes.Split(placeholder).Name)];

    private FeedRows ReadFile(string path, List<string> wanted)
    {
        var name = Path.GetFileName(path);
        var open = TextFile.Open(path, context.Diagnostics.Warn);
        var extension = Path.GetExtension(path).ToUpperInvariant();
        if (extension is ".JSONL" or ".NDJSON")
        {
            return ReadJsonLines(open, name);
        }

        if (extension == ".JSON" || LinesOf(open).Select(line => line.TrimStart()).FirstOrDefault() is ['[' or '{', ..])
        {
            // An export often wraps its rows in one key.
            using var text = open();
            var document = JsonParser.Parse(text.ReadToEnd(), name);
            return ReadRows(
                new Field(document is MapNode { Entries: [{ Value: ListNode inner }] } ? inner : document, "")
            );
        }

        var table = CsvTable.Parse(open, name, wanted);
        var named = table.Columns.Index().Where(column => column.Item.Length > 0).ToList();
        return new FeedRows(table.Rows.Select(row => ToRow(row, named)));
    }

    private FeedRows ReadJsonLines(Func<TextReader> open, string name)
    {
        try
        {
            return new FeedRows(LinesOf(open).Select(line => ReadRow(new Field(JsonParser.Parse(line, name), ""))));
        }
        catch (PerfOpsException)
        {
            // Read as one list with its line breaks, the same fault comes with its line.
            using var text = open();
            var lines = text.ReadToEnd().Split('\n').Select(line => line.Trim().Length == 0 ? "" : line + ",");
            return ReadRows(new Field(JsonParser.Parse($"[{string.Join('\n', lines)}]", name), ""));
        }
    }

    /// <summary>The lines that are not blank.</summary>
    private static IEnumerable<string> LinesOf(Func<TextReader> open)
    {
        using var text = open();
        while (text.ReadLine() is { } line)
        {
            if (!string.IsNullOrWhiteSpace(line))
            {
                yield return line;
            }
        }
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
