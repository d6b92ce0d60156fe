using PerfOps.Parsing;
using PerfOps.Scaffolding;
using PerfOps.Templates;

namespace PerfOps.Formats.Plans.OpenApi;

/// <summary>
/// Looks things up in an OpenAPI 2 or 3 document. A reference to another file or host is never followed.
/// </summary>
internal sealed class OpenApiDocument(MapNode root)
{
    private const int MaxDepth = 4;
    private const int MaxProperties = 20;

    public DataNode? Resolve(DataNode? node)
    {
        for (var hops = 0; hops < 20 && node.TextAt("$ref") is { } reference; hops++)
        {
            var keys = reference
                .Split('/')
                .Skip(1)
                .Select(key =>
                    Uri.UnescapeDataString(key)
                        .Replace("~1", "/", StringComparison.Ordinal)
                        .Replace("~0", "~", StringComparison.Ordinal)
                );
            node = reference.StartsWith("#/", StringComparison.Ordinal) ? root.Dig([.. keys]) : null;
        }

        return node;
    }

    /// <summary>The example that a parameter, a media type or a schema states, if it states one.</summary>
    public DataNode? Stated(DataNode? node)
    {
        node = Resolve(node);

        if (node is null)
        {
            return null;
        }

        return node.Dig("example")
            ?? node.Dig("x-example")
            ?? Resolve(node.EntriesAt("examples") is [var first, ..] ? first.Value : null).Dig("value")
            ?? First(node.ItemsAt("examples"))
            ?? node.Dig("const")
            ?? node.Dig("default")
            ?? First(node.ItemsAt("enum"));
    }

    /// <summary>A value that fits a schema: a stated one, or else one made up from its type.</summary>
    public DataNode Example(DataNode? schema, int depth = 0)
    {
        schema = Resolve(schema);
        if (Stated(schema) is { } stated)
        {
            return Literal(stated);
        }

        if (depth < MaxDepth && First([.. schema.ItemsAt("oneOf"), .. schema.ItemsAt("anyOf")]) is { } choice)
        {
            return Example(choice, depth + 1);
        }

        var type = schema.TextAt("type")
            ?? schema.ItemsAt("type").Select(item => item.TextAt()).FirstOrDefault(name => name != "null");
        return (type, schema.TextAt("format")) switch
        {
            ("integer" or "number", _) => schema.Dig("minimum") ?? PlanDocumentBuilder.Node(1),
            ("boolean", _) => PlanDocumentBuilder.Node(true),
            ("array", _) => new ListNode(default, depth < MaxDepth ? [Example(schema.Dig("items"), depth + 1)] : []),
            ("string", "uuid") => PlanDocumentBuilder.Node("{{uuid}}"),
            ("string", "date-time") => PlanDocumentBuilder.Node("{{timestamp}}"),
            ("string", "date") => PlanDocumentBuilder.Node("2000-01-01"),
            ("string", "email") => PlanDocumentBuilder.Node("{{rand_string 8}}@example.com"),
            ("string", _) => PlanDocumentBuilder.Node("example"),
            _ => PlanDocumentBuilder.Map(
                Properties(schema, depth)
                    .Take(MaxProperties)
                    .Select(entry => PlanDocumentBuilder.Key(entry.Key, Example(entry.Value, depth + 1)))
            ),
        };
    }

    public static DataNode Literal(DataNode node) =>
        node switch
        {
            MapNode map => map with
            {
                Entries = [.. map.Entries.Select(entry => entry with { Value = Literal(entry.Value) })],
            },
            ListNode list => list with { Items = [.. list.Items.Select(Literal)] },
            ScalarNode scalar => scalar with { Text = TemplateReader.Literal(scalar.Text) },
            _ => node,
        };

    private static DataNode? First(IReadOnlyList<DataNode> items) => items.Count > 0 ? items[0] : null;

    // The required ones, or at the top all that can be written if none is required.
    private IEnumerable<MapEntry> Properties(DataNode? schema, int depth)
    {
        var required = schema.ItemsAt("required").Select(item => item.TextAt()).ToList();
        var own = schema
            .EntriesAt("properties")
            .Where(entry =>
                Resolve(entry.Value).TextAt("readOnly") != "true"
                && (required.Contains(entry.Key) || (required.Count == 0 && depth == 0))
            );
        return depth >= MaxDepth
            ? []
            : own.Concat(schema.ItemsAt("allOf").SelectMany(part => Properties(Resolve(part), depth + 1)))
                .DistinctBy(entry => entry.Key);
    }
}
