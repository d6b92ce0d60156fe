using System.Text.RegularExpressions;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace PerfOps.Parsing;

/// <summary>Reads one YAML document as plain data, with anchors and merge keys. Tags create no objects.</summary>
internal sealed partial class YamlParser
{
    // Aliases count as the values that they stand for, so that a small file cannot unfold into a vast one.
    private const long MaxValues = 1_000_000;

    private readonly Parser parser;
    private readonly string source;
    private readonly Dictionary<string, (DataNode Node, long Size)> anchors = [];
    private long values;

    private YamlParser(string text, string source)
    {
        parser = new Parser(new StringReader(text));
        this.source = source;
    }

    public static DataNode Parse(string text, string source) => new YamlParser(text, source).ReadDocument();

    public static bool IsJsonNumber(string text) => JsonNumber().IsMatch(text);

    private Location Here => new(source, (int?)parser.Current?.Start.Line);

    private DataNode ReadDocument()
    {
        try
        {
            parser.Consume<StreamStart>();
            if (!parser.TryConsume<DocumentStart>(out _))
            {
                throw new Location(source).Error("the file holds only comments.");
            }

            var root = ReadValue(0);
            parser.Consume<DocumentEnd>();

            if (!parser.Accept<StreamEnd>(out _))
            {
                throw Here.Error("a second document starts here; keep one.");
            }

            return root;
        }
        catch (YamlException error)
        {
            throw new Location(source, (int)Math.Max(error.Start.Line, error.End.Line)).Error(
                $"not valid YAML. {error.Message}"
            );
        }
        catch (InvalidOperationException)
        {
            throw Here.Error("not valid YAML. Look for a missing quote or bracket.");
        }
    }

    private DataNode ReadValue(int depth)
    {
        parser.Accept<ParsingEvent>(out var next);
        var at = Here;
        if (depth > DataNode.MaxDepth)
        {
            throw DataNode.TooDeep(at);
        }

        if (parser.TryConsume<AnchorAlias>(out var alias))
        {
            if (!anchors.TryGetValue(alias.Value.Value, out var anchored))
            {
                throw at.Error("this alias has no anchor before it. Quote a value that starts with '*'.");
            }

            values += anchored.Size;

            if (values <= MaxValues)
            {
                return anchored.Node;
            }

            throw at.Error("aliases unfold into over a million values.");
        }

        var before = values++;
        DataNode node = next switch
        {
            MappingStart => ReadMap(at, depth),
            SequenceStart => ReadList(at, depth),
            _ => ReadScalar(at),
        };
        if (next is NodeEvent { Anchor.IsEmpty: false } named)
        {
            anchors[named.Anchor.Value] = (node, values - before);
        }

        return node;
    }

    private MapNode ReadMap(Location at, int depth)
    {
        parser.Consume<MappingStart>();
        var entries = new List<MapEntry>();
        var inherited = new List<MapEntry>();
        while (!parser.TryConsume<MappingEnd>(out _))
        {
            var key =
                ReadValue(depth + 1) as ScalarNode
                ?? throw at.Error("a key must be text. Put quotes around a value that starts with '{{'.");
            var value = ReadValue(depth + 1);
            if (key.Text == "<<")
            {
                var maps = value is ListNode list ? list.Items : [value];
                inherited.AddRange(
                    maps.SelectMany(map => (map as MapNode ?? throw key.At.Error("'<<' can only merge maps.")).Entries)
                );
            }
            else
            {
                entries.Add(new MapEntry(key.Text, key.At, value));
            }
        }

        var keys = entries.Select(entry => entry.Key).ToHashSet(StringComparer.OrdinalIgnoreCase);
        return new MapNode(at, [.. entries, .. inherited.Where(entry => keys.Add(entry.Key))]);
    }

    private ListNode ReadList(Location at, int depth)
    {
        parser.Consume<SequenceStart>();
        var items = new List<DataNode>();
        while (!parser.TryConsume<SequenceEnd>(out _))
        {
            items.Add(ReadValue(depth + 1));
        }

        return new ListNode(at, items);
    }

    private ScalarNode ReadScalar(Location at)
    {
        var scalar = parser.Consume<Scalar>();
        var isPlain = scalar.Style == ScalarStyle.Plain && scalar.Tag != "tag:yaml.org,2002:str";
        return (isPlain, scalar.Value) switch
        {
            (true, "" or "~" or "null" or "Null" or "NULL") => new(at, ScalarKind.Null, ""),
            (true, "true" or "True" or "TRUE") => new(at, ScalarKind.Boolean, "true"),
            (true, "false" or "False" or "FALSE") => new(at, ScalarKind.Boolean, "false"),
            (true, var text) when JsonNumber().IsMatch(text) => new(at, ScalarKind.Number, text),
            (_, var text) => new(at, ScalarKind.Text, text),
        };
    }

    [GeneratedRegex(@"^-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][-+]?[0-9]+)?$")]
    private static partial Regex JsonNumber();
}
