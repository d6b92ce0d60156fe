using System.Globalization;
using PerfOps.Parsing;
using PerfOps.Storage;
using PerfOps.Templates;
using Row = System.Collections.Generic.IReadOnlyDictionary<string, object>;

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
            ? context.Open(feed, path => ReadFile(path, [.. TemplateReader.NamesIn(scenario.Owner.Node)]))
            : ReadRows(feed);

        if (rows.Count == 0)
        {
            throw feed.Error("the feed has no rows.");
        }

        return new Feed(rows, order);
    }

    private List<Row> ReadFile(string path, List<string> wanted)
    {
        var name = Path.GetFileName(path);
        var text = TextFile.Read(path, context.Diagnostics.Warn);
        if (Path.GetExtension(path).ToUpperInvariant() is ".JSONL" or ".NDJSON")
        {
            // The line breaks stay, so that errors name the right line.
            var lines = text.Split('\n').Select(line => line.Trim().Length == 0 ? "" : line + ",");
            return ReadRows(new Field(JsonParser.Parse($"[{string.Join('\n', lines)}]", name), ""));
        }

        if (
            Path.GetExtension(path).Equals(".json", StringComparison.OrdinalIgnoreCase)
            || text.TrimStart()[0] is '[' or '{'
        )
        {
            // An export often wraps its rows in one key.
            var document = JsonParser.Parse(text, name);
            return ReadRows(
                new Field(document is MapNode { Entries: [{ Value: ListNode inner }] } ? inner : document, "")
            );
        }

        var table = CsvTable.Parse(text, name, wanted);
        var named = table.Columns.Index().Where(column => column.Item.Length > 0).ToList();
        return
        [
            .. table.Rows.Select(row => ToRow(named.Select(column => (column.Item, (object?)row.Cells[column.Index])))),
        ];
    }

    private List<Row> ReadRows(Field list) => [.. list.Items().Select(ReadRow)];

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

    private static Dictionary<string, object> ToRow(IEnumerable<(string Name, object? Value)> cells) =>
        cells
            .Where(cell => cell.Value is not null)
            .DistinctBy(cell => cell.Name, StringComparer.OrdinalIgnoreCase)
            .ToDictionary(cell => cell.Name, cell => cell.Value!, StringComparer.OrdinalIgnoreCase);
}
