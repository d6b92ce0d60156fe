using System.Globalization;
using System.Text.Json;
using PerfOps.Parsing;
using PerfOps.Plans.Readers;
using PerfOps.Text;

namespace PerfOps.Formats.Importing;

/// <summary>Reads another tool's JSON, in which almost any key may be absent.</summary>
internal static class DataNodeExtensions
{
    // Within these, no ratio of two amounts is infinite.
    private const double Smallest = 1e-30;
    private const double Largest = 1e18;

    public static DataNode? Get(this DataNode? node, params ReadOnlySpan<string> keys)
    {
        foreach (var key in keys)
        {
            node = (node as MapNode)?[key];
        }

        return node;
    }

    public static string? AsText(this DataNode? node) =>
        node is ScalarNode { Kind: not ScalarKind.Null, Text.Length: > 0 } scalar ? scalar.Text : null;

    /// <summary>Null for anything but a finite number, as which "NaN" and an empty text do not count.</summary>
    public static double? AsNumber(this DataNode? node) => (node as ScalarNode)?.Number;

    /// <summary>A count or a time, which cannot be negative.</summary>
    public static double? AsAmount(this DataNode? node)
    {
        if (node.AsNumber() is null)
        {
            return null;
        }

        return new Field(node!, "").Number(0, Largest) is > Smallest and var amount ? amount : 0;
    }

    public static int? AsCores(this DataNode? node) =>
        node.AsNumber() is >= 1 and < 1e6 and var cores ? (int)cores : null;

    /// <summary>A name for each item. Only where names are the same is the detail added, and then a number.</summary>
    public static List<string> Distinct(
        IReadOnlyList<DataNode> items,
        Func<DataNode, string> name,
        Func<DataNode, string> detail
    )
    {
        var named = items.Select(item => (Item: item, Name: Secrets.SafeName(name(item)))).ToList();
        var counts = named.CountBy(one => one.Name).ToDictionary();
        var seen = new Dictionary<string, int>();
        var names = new List<string>();
        foreach (var (item, shortName) in named)
        {
            var text = counts[shortName] == 1 ? shortName : $"{shortName} {detail(item)}".TrimEnd();
            var number = seen.GetValueOrDefault(text) + 1;
            seen[text] = number;
            names.Add(number > 1 ? $"{text} ({number})" : text);
        }

        return names;
    }

    public static IReadOnlyList<DataNode> AsItems(this DataNode? node) => (node as ListNode)?.Items ?? [];

    public static IReadOnlyList<MapEntry> AsEntries(this DataNode? node) => (node as MapNode)?.Entries ?? [];

    public static string RequiredText(this DataNode node, string key) =>
        node.Get(key).AsText() ?? throw node.At.Error($"the key '{key}' is missing.");

    public static double RequiredNumber(this DataNode node) =>
        node.AsNumber() ?? throw node.At.Error("expected a number.");

    /// <summary>States the figure, if the file does.</summary>
    public static void State(this SeriesDraft series, string metric, double? value)
    {
        if (value is { } known)
        {
            series.Stated[metric] = known;
        }
    }

    /// <summary>Names and values as a series' parameters. Text that reads as a number or a flag becomes one.</summary>
    public static JsonElement? Parameters(IEnumerable<(string Name, string? Value)> pairs)
    {
        static ScalarNode Typed(string text)
        {
            if (bool.TryParse(text, out var flag))
            {
                return new(default, ScalarKind.Boolean, flag ? "true" : "false");
            }

            return new(
                default,
                double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out _)
                    ? ScalarKind.Number
                    : ScalarKind.Text,
                text
            );
        }

        List<MapEntry> entries =
        [
            .. pairs
                .Where(pair => pair.Value is not null)
                .DistinctBy(pair => pair.Name)
                .Select(pair => new MapEntry(pair.Name, default, Typed(pair.Value!))),
        ];
        return entries.Count == 0 ? null : JsonBody.Table(new Field(new MapNode(default, entries), ""));
    }

    public static IEnumerable<(string Name, string? Value)> AsPairs(this DataNode? node) =>
        node.AsEntries().Select(entry => (entry.Key, entry.Value.AsText()));

    /// <summary>The parts that are a name and a value, such as <c>size=10</c>.</summary>
    public static IEnumerable<(string Name, string? Value)> Pairs(IEnumerable<string> parts, char sign) =>
        parts
            .Select(part => part.Split(sign, 2))
            .Where(pair => pair.Length == 2)
            .Select(pair => (pair[0].Trim(), (string?)pair[1].Trim()));
}
