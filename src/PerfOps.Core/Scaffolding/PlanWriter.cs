using System.Text.RegularExpressions;
using PerfOps.Parsing;
using PerfOps.Plans.Readers;
using PerfOps.Templates;
using PerfOps.Text;

namespace PerfOps.Scaffolding;

/// <summary>
/// Writes a plan in the notation that a file's extension names. JSON has no comments, so it gets none.
/// </summary>
internal static partial class PlanWriter
{
    private const int ShortLine = 90;

    public static string Write(MapNode plan, IEnumerable<string> heading, string path)
    {
        var top = heading.Select(Comment);
        var lines = Path.GetExtension(path).ToUpperInvariant() switch
        {
            ".PSD1" => top.Concat(Psd1(plan)),
            ".YAML" or ".YML" => top.Concat(Yaml(plan)),
            ".JSON" => Json(plan),
            _ => throw new PerfOpsException($"{Path.GetFileName(path)} must end in .psd1, .json or .yaml."),
        };
        return string.Join('\n', lines) + "\n";
    }

    private static string Comment(string text) => "# " + LogText.Line(text);

    private static IEnumerable<string> Comments(MapEntry entry) =>
        entry.Comment is null ? [] : [Comment(entry.Comment)];

    private static bool HasComments(DataNode node) =>
        node switch
        {
            MapNode map => map.Entries.Any(entry => entry.Comment is not null || HasComments(entry.Value)),
            ListNode list => list.Items.Any(HasComments),
            _ => false,
        };

    private static IEnumerable<string> Lead(string lead, IEnumerable<string> lines) =>
        lines.Select((line, index) => index == 0 ? lead + line : line);

    // On one line if that is short and loses no comment.
    private static List<string> Block(
        string open,
        string close,
        string separator,
        DataNode node,
        List<List<string>> items
    )
    {
        var joined = string.Join(separator, items.SelectMany(item => item));
        return items.TrueForAll(item => item.Count == 1) && joined.Length <= ShortLine && !HasComments(node)
            ? [open.EndsWith('{') && items.Count > 0 ? $"{open} {joined} {close}" : open + joined + close]
            : [open, .. items.SelectMany(item => item).Select(line => "    " + line), close];
    }

    private static List<string> Psd1(DataNode node) =>
        node switch
        {
            MapNode map => Block(
                "@{",
                "}",
                "; ",
                map,
                [
                    .. map
                        .Entries.DistinctBy(entry => entry.Key, StringComparer.OrdinalIgnoreCase)
                        .Select(entry =>
                            Comments(entry)
                                .Concat(
                                    Lead(
                                        $"{(Word().IsMatch(entry.Key) ? entry.Key : Quote(entry.Key))} = ",
                                        Psd1(entry.Value)
                                    )
                                )
                                .ToList()
                        ),
                ]
            ),

            // Without the comma, PowerShell would pour a list into the list around it.
            ListNode list when list.Items.Any(item => item is ListNode) => Block(
                "@(",
                ")",
                "; ",
                list,
                [.. list.Items.Select(item => Lead(", ", Psd1(item)).ToList())]
            ),
            ListNode list => Block("@(", ")", ", ", list, [.. list.Items.Select(Psd1)]),
            ScalarNode { Kind: ScalarKind.Null } => ["$null"],
            ScalarNode { Kind: ScalarKind.Boolean } flag => ["$" + flag.Text],
            ScalarNode { Kind: ScalarKind.Number } number => [number.Text],
            _ => [Quote(((ScalarNode)node).Text)],
        };

    private static string Quote(string text) => $"'{SingleQuote().Replace(text, "$0$0")}'";

    private static List<string> Yaml(DataNode node) =>
        node switch
        {
            MapNode { Entries.Count: > 0 } map =>
            [
                .. map.Entries.SelectMany(entry =>
                {
                    var key = (Word().IsMatch(entry.Key) ? entry.Key : Escapes.JsonValue(entry.Key)) + ":";
                    var isNested = entry.Value is MapNode { Entries.Count: > 0 } or ListNode { Items.Count: > 0 };
                    return Comments(entry)
                        .Concat(
                            isNested
                                ? Yaml(entry.Value).Select(line => "  " + line).Prepend(key)
                                : Lead(key + " ", Yaml(entry.Value))
                        );
                }),
            ],
            ListNode { Items.Count: > 0 } list =>
            [
                .. list.Items.SelectMany(item => Yaml(item).Select((line, index) => (index == 0 ? "- " : "  ") + line)),
            ],
            _ => [JsonBody.Plain(new Field(node, ""))],
        };

    private static List<string> Json(DataNode node)
    {
        static List<string> Enclose(string open, string close, List<IEnumerable<string>> items) =>
            [
                open,
                .. items
                    .SelectMany(
                        (item, index) => index == items.Count - 1 ? item : item.SkipLast(1).Append(item.Last() + ",")
                    )
                    .Select(line => "  " + line),
                close,
            ];

        return (node, JsonBody.Plain(new Field(node, ""))) switch
        {
            (MapNode map, { Length: > ShortLine }) => Enclose(
                "{",
                "}",
                [.. map.Entries.Select(entry => Lead(Escapes.JsonValue(entry.Key) + ": ", Json(entry.Value)))]
            ),
            (ListNode list, { Length: > ShortLine }) => Enclose("[", "]", [.. list.Items.Select(Json)]),
            var (_, plain) => [plain],
        };
    }

    [GeneratedRegex(@"^[A-Za-z][A-Za-z0-9_]*\z")]
    private static partial Regex Word();

    // PowerShell takes typographic quotes for quotes too.
    [GeneratedRegex("['\u2018-\u201B]")]
    private static partial Regex SingleQuote();
}
