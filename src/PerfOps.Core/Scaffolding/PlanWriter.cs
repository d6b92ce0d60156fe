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
    /// <summary>The size of the largest plan file that can be read.</summary>
    public const int MaxCharacters = 16 * 1024 * 1024;

    private const int ShortLine = 90;

    public static PerfOpsException TooLarge() =>
        new("The plan would be larger than the limit of 16 MB. Start from fewer requests, or from smaller bodies.");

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
        var text = string.Join('\n', lines) + "\n";
        if (text.Length > MaxCharacters)
        {
            throw TooLarge();
        }

        return text;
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

    // Only double quotes can spell a carriage return, which reading the file would otherwise turn into a line feed.
    private static string Quote(string text) =>
        Unprintable().IsMatch(text)
            ? $"\"{Unprintable().Replace(Expandable().Replace(text, "`$0"), Psd1Escape)}\""
            : $"'{SingleQuote().Replace(text, "$0$0")}'";

    private static string Psd1Escape(Match character) =>
        character.Value == "\r" ? "`r" : $"`u{{{(int)character.Value[0]:X}}}";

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

    [GeneratedRegex(@"^(?!(?i:null|true|false)\z)[A-Za-z][A-Za-z0-9_]*\z", RegexOptions.CultureInvariant)]
    private static partial Regex Word();

    [GeneratedRegex(@"[\p{Cc}-[\n\t]]")]
    private static partial Regex Unprintable();

    [GeneratedRegex("[`$\"\u201C-\u201E]")]
    private static partial Regex Expandable();

    // PowerShell takes typographic quotes for quotes too.
    [GeneratedRegex("['\u2018-\u201B]")]
    private static partial Regex SingleQuote();
}
