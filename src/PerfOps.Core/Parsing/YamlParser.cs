using System.Text.RegularExpressions;
using PerfOps.Storage;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace PerfOps.Parsing;

/// <summary>Reads one YAML document as plain data, with anchors and merge keys. Tags create no objects.</summary>
internal sealed partial class YamlParser
{
    // Aliases count as the values that they stand for, so that a small file cannot unfold into a vast one.
    private const long MaxAliasedValues = 1_000_000;
    private const long MaxAliasedCharacters = 16_000_000;

    private readonly Scanner scanner;
    private readonly Parser parser;
    private readonly string text;
    private readonly string source;
    private readonly Dictionary<string, Anchored> anchors = [];
    private long values;
    private long characters;
    private long aliasedValues;
    private long aliasedCharacters;
    private int deepest;

    private YamlParser(string text, string source)
    {
        scanner = new Scanner(new StringReader(text));
        parser = new Parser(scanner);
        this.text = text;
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
            throw Refusal(error);
        }
        catch (InvalidOperationException)
        {
            throw Here.Error("not valid YAML. Look for a missing quote or bracket.");
        }
    }

    private PerfOpsException Refusal(YamlException error)
    {
        // The library puts some faults at the start of the file, or of the value before them.
        var reached = scanner.CurrentPosition;
        var lineStart = text.LastIndexOf('\n', (int)Math.Clamp(reached.Index - 1, 0, text.Length - 1)) + 1;
        var indentation = text.AsSpan(lineStart)[..^text.AsSpan(lineStart).TrimStart(" \t\u00A0").Length];
        if (indentation.ContainsAny('\t', '\u00A0'))
        {
            var space = indentation.Contains('\t') ? "a tab" : "a no-break space";
            return new Location(source, (int)reached.Line).Error(
                $"not valid YAML. The line is indented with {space}. Use plain spaces."
            );
        }

        var noBreak = text.IndexOf(":\u00A0", 0, (int)Math.Min(reached.Index, text.Length), StringComparison.Ordinal);
        if (noBreak >= 0 && text.AsSpan(0, noBreak).Count('\n') + 1 is var itsLine && itsLine >= reached.Line - 1)
        {
            return new Location(source, itsLine).Error(
                "not valid YAML. A no-break space follows a colon. Replace it with a plain one."
            );
        }

        var isUnclosed = error.Message.Contains("quoted scalar", StringComparison.Ordinal);
        var line = isUnclosed ? error.Start.Line : Math.Max(error.Start.Line, error.End.Line);
        return new Location(source, (int)line).Error($"not valid YAML. {error.Message}");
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
            return Unfold(alias, at, depth);
        }

        if (values - aliasedValues >= ReadLimits.MaxValues)
        {
            throw at.Error(ReadLimits.TooManyValues);
        }

        var before = (Values: values, Characters: characters, Deepest: deepest);
        values++;
        deepest = depth;
        DataNode node = next switch
        {
            MappingStart => ReadMap(at, depth),
            SequenceStart => ReadList(at, depth),
            _ => ReadScalar(at),
        };
        if (next is NodeEvent { Anchor.IsEmpty: false } named)
        {
            anchors[named.Anchor.Value] = new(
                node,
                values - before.Values,
                characters - before.Characters,
                deepest - depth
            );
        }

        deepest = Math.Max(deepest, before.Deepest);
        return node;
    }

    private DataNode Unfold(AnchorAlias alias, Location at, int depth)
    {
        if (!anchors.TryGetValue(alias.Value.Value, out var anchored))
        {
            throw at.Error("this alias has no anchor before it. Quote a value that starts with '*'.");
        }

        values += anchored.Values;
        aliasedValues += anchored.Values;
        characters += anchored.Characters;
        aliasedCharacters += anchored.Characters;
        deepest = Math.Max(deepest, depth + anchored.Height);
        if (deepest > DataNode.MaxDepth)
        {
            throw DataNode.TooDeep(at);
        }

        if (aliasedValues > MaxAliasedValues || aliasedCharacters > MaxAliasedCharacters)
        {
            throw at.Error("aliases unfold into over a million values, or over 16 million characters.");
        }

        return anchored.Node;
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
        characters += scalar.Value.Length;
        var isPlain = scalar.Style == ScalarStyle.Plain && scalar.Tag != "tag:yaml.org,2002:str";
        return (isPlain, scalar.Value) switch
        {
            (true, "" or "~" or "null" or "Null" or "NULL") => new(at, ScalarKind.Null, ""),
            (true, "true" or "True" or "TRUE") => new(at, ScalarKind.Boolean, "true"),
            (true, "false" or "False" or "FALSE") => new(at, ScalarKind.Boolean, "false"),
            (true, var value) when JsonNumber().IsMatch(value) => new(at, ScalarKind.Number, value),
            (_, var value) => new(at, ScalarKind.Text, value),
        };
    }

    [GeneratedRegex(@"^-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][-+]?[0-9]+)?$")]
    private static partial Regex JsonNumber();

    /// <summary>A value that aliases may repeat, with all that it unfolds to.</summary>
    /// <param name="Height">How many levels lie beneath it.</param>
    private sealed record Anchored(DataNode Node, long Values, long Characters, int Height);
}
