using System.Text;
using System.Text.Json;

namespace PerfOps.Parsing;

/// <summary>Reads JSON, with comments and trailing commas, keeping each value's line.</summary>
internal sealed class JsonParser
{
    private static readonly JsonReaderOptions Options = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
        MaxDepth = DataNode.MaxDepth + 2,
    };

    private readonly byte[] bytes;
    private readonly string source;
    private int countedUpTo;
    private int line = 1;

    private JsonParser(string text, string source)
    {
        bytes = Encoding.UTF8.GetBytes(text);
        this.source = source;
    }

    public static DataNode Parse(string text, string source) => new JsonParser(text, source).ReadDocument();

    private DataNode ReadDocument()
    {
        var reader = new Utf8JsonReader(bytes, Options);
        try
        {
            reader.Read();
            var root = ReadValue(ref reader);

            // Fails on anything but comments after the value.
            reader.Read();
            return root;
        }
        catch (JsonException error)
        {
            // The parser's own message quotes the text, which may hold a secret.
            var lastLine = bytes.AsSpan().TrimEnd("\r\n\t "u8).Count((byte)'\n');
            var hint =
                error.LineNumber >= lastLine && !bytes.AsSpan().TrimEnd("\r\n\t "u8).EndsWith("}"u8)
                    ? "The file may be cut off."
                    : "Look for a missing comma, quote or bracket.";
            throw new Location(source, (int?)error.LineNumber + 1).Error(
                $"not valid JSON at column {error.BytePositionInLine + 1}. {hint}"
            );
        }
        catch (InvalidOperationException)
        {
            throw new Location(source, line).Error(@"a string holds a broken \u escape.");
        }
    }

    private DataNode ReadValue(ref Utf8JsonReader reader)
    {
        var at = Locate(reader);
        if (reader.CurrentDepth > DataNode.MaxDepth)
        {
            throw DataNode.TooDeep(at);
        }

        switch (reader.TokenType)
        {
            case JsonTokenType.StartObject:
                var entries = new List<MapEntry>();
                while (reader.Read() && reader.TokenType != JsonTokenType.EndObject)
                {
                    var keyAt = Locate(reader);
                    var key = reader.GetString()!;
                    reader.Read();
                    entries.Add(new MapEntry(key, keyAt, ReadValue(ref reader)));
                }

                return new MapNode(at, entries);
            case JsonTokenType.StartArray:
                var items = new List<DataNode>();
                while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
                {
                    items.Add(ReadValue(ref reader));
                }

                return new ListNode(at, items);
            case JsonTokenType.String:
                return new ScalarNode(at, ScalarKind.Text, reader.GetString()!);
            case JsonTokenType.Null:
                return new ScalarNode(at, ScalarKind.Null, "");
            default:
                var kind = reader.TokenType == JsonTokenType.Number ? ScalarKind.Number : ScalarKind.Boolean;
                return new ScalarNode(at, kind, Encoding.UTF8.GetString(reader.ValueSpan));
        }
    }

    private Location Locate(in Utf8JsonReader reader)
    {
        var position = (int)reader.TokenStartIndex;
        line += bytes.AsSpan(countedUpTo..position).Count((byte)'\n');
        countedUpTo = position;
        return new Location(source, line);
    }
}
