using System.Text;
using System.Text.Json;

namespace PerfOps.Formats.AccessLogs.Layouts;

/// <summary>One JSON object a line.</summary>
internal sealed class JsonLayout(FieldNames names) : ILogLayout
{
    private const int MaxKeyBytes = 64;

    private readonly NamedFields fields = new();
    private byte[] bytes = [];
    private char[] values = [];
    private int used;
    private bool hasCaddyTime;

    public string? Assumption => fields.Assumption;

    public bool TryRead(ReadOnlySpan<char> line, ref LoggedRequest request)
    {
        if (line is not ['{', ..])
        {
            return false;
        }

        if (values.Length < 3 * line.Length)
        {
            bytes = new byte[3 * line.Length];
            values = new char[3 * line.Length];
        }

        used = 0;
        hasCaddyTime = false;
        fields.BeginLine();
        try
        {
            ReadObject(bytes.AsSpan(0, Encoding.UTF8.GetBytes(line, bytes)), ref request);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return false;
        }

        return fields.EndLine(ref request);
    }

    private void ReadObject(ReadOnlySpan<byte> json, ref LoggedRequest request)
    {
        var reader = new Utf8JsonReader(json);
        reader.Read();
        ReadMembers(ref reader, prefix: [], ref request);

        // Anything after the object is an error, which the reader throws.
        reader.Read();
    }

    /// <param name="reader">At the start of an object. It is left at its end.</param>
    /// <param name="prefix">The names of the objects around it, each with a dot.</param>
    private void ReadMembers(
        scoped ref Utf8JsonReader reader,
        scoped ReadOnlySpan<char> prefix,
        ref LoggedRequest request
    )
    {
        Span<char> room = stackalloc char[prefix.Length + MaxKeyBytes + 1];
        prefix.CopyTo(room);
        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            var length =
                reader.ValueSpan.Length > MaxKeyBytes ? 0 : prefix.Length + reader.CopyString(room[prefix.Length..]);
            ReadOnlySpan<char> key = room[..length];
            reader.Read();
            fields.NoteUnit(FieldNames.UnitToldBy(key));
            switch (reader.TokenType)
            {
                // App Service writes its properties as a text of JSON.
                case JsonTokenType.String when key is "properties" && reader.ValueSpan is [(byte)'{', ..]:
                    var inner = new byte[reader.ValueSpan.Length];
                    ReadObject(inner.AsSpan(0, reader.CopyString(inner)), ref request);
                    break;
                case JsonTokenType.String
                or JsonTokenType.Number when names.Of(key) is not LogField.Other and var field:
                    fields.Take(field, TextOf(in reader), ref request);
                    break;
                case JsonTokenType.StartObject when FieldNames.IsWrapper(key):
                    // Caddy is known by "ts" and then "request", and writes seconds.
                    fields.NoteUnit(key is "request" && hasCaddyTime ? LogField.Seconds : null);
                    ReadMembers(ref reader, prefix: [], ref request);
                    break;
                case JsonTokenType.StartObject when names.IsParent(key):
                    room[length] = '.';
                    ReadMembers(ref reader, room[..(length + 1)], ref request);
                    break;
                default:
                    reader.Skip();
                    break;
            }

            hasCaddyTime |= key is "ts";
        }
    }

    private ReadOnlySpan<char> TextOf(scoped in Utf8JsonReader reader)
    {
        var room = values.AsSpan(used);
        var isText = reader.TokenType == JsonTokenType.String;
        var length = isText ? reader.CopyString(room) : Encoding.UTF8.GetChars(reader.ValueSpan, room);
        used += length;
        return room[..length];
    }
}
