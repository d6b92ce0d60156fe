using System.Text;
using System.Text.Json;

namespace PerfOps.Formats.Results.K6;

/// <summary>
/// One line of k6's JSON output, read in place since there are millions. A span that is empty was absent.
/// </summary>
internal ref struct K6LogLine
{
    public ReadOnlySpan<byte> Metric;
    public bool IsPoint;
    public double? Value;
    public DateTimeOffset? Time;

    /// <summary>Of a line that declares a metric.</summary>
    public string? Kind;
    public string? Contains;

    /// <summary>The tags as JSON, still to be read.</summary>
    public ReadOnlySpan<byte> Tags;

    /// <summary>False when the line is no whole JSON object of k6's.</summary>
    public bool Read(ReadOnlySpan<byte> line)
    {
        var reader = new Utf8JsonReader(line);
        try
        {
            reader.Read();
            while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
            {
                var key = reader.ValueSpan;
                reader.Read();
                if (key.SequenceEqual("metric"u8))
                {
                    Metric = reader.ValueSpan;
                }
                else if (key.SequenceEqual("type"u8))
                {
                    IsPoint = reader.ValueSpan.SequenceEqual("Point"u8);
                }
                else if (key.SequenceEqual("data"u8) && reader.TokenType == JsonTokenType.StartObject)
                {
                    ReadData(ref reader, line);
                }

                reader.Skip();
            }

            return !reader.Read() && !Metric.IsEmpty && (!IsPoint || Value is { } value && double.IsFinite(value));
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or FormatException)
        {
            return false;
        }
    }

    /// <summary>Copies a tag's text, cut to the room that there is.</summary>
    /// <returns>Its length; 0 when there is no such tag.</returns>
    public readonly int Tag(ReadOnlySpan<byte> name, Span<char> text)
    {
        var reader = new Utf8JsonReader(Tags);
        if (Tags.IsEmpty || !reader.Read())
        {
            return 0;
        }

        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            var isWanted = reader.ValueSpan.SequenceEqual(name);
            reader.Read();
            if (isWanted && reader.TokenType == JsonTokenType.String)
            {
                return Copy(ref reader, text);
            }

            reader.Skip();
        }

        return 0;
    }

    /// <summary>Makes the line's tags the present ones.</summary>
    public readonly void CopyTags(K6Tags tags)
    {
        Span<char> name = stackalloc char[K6Points.MaxTagLength + 1];
        Span<char> value = stackalloc char[K6Points.MaxTagLength + 1];
        tags.Clear();
        var reader = new Utf8JsonReader(Tags);
        if (Tags.IsEmpty || !reader.Read())
        {
            return;
        }

        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            var nameLength = Copy(ref reader, name);
            reader.Read();
            if (reader.TokenType == JsonTokenType.String)
            {
                tags.Add(name[..nameLength], value[..Copy(ref reader, value)]);
            }

            reader.Skip();
        }
    }

    private static int Copy(ref Utf8JsonReader reader, scoped Span<char> text)
    {
        var whole = reader.ValueIsEscaped ? Unescape(ref reader) : reader.ValueSpan;
        System.Text.Unicode.Utf8.ToUtf16(whole, text, out _, out var length);
        return length;
    }

    private static ReadOnlySpan<byte> Unescape(ref Utf8JsonReader reader)
    {
        try
        {
            return Encoding.UTF8.GetBytes(reader.GetString()!);
        }
        catch (InvalidOperationException)
        {
            // Half a surrogate pair stays as it was written.
            return reader.ValueSpan;
        }
    }

    private void ReadData(scoped ref Utf8JsonReader reader, ReadOnlySpan<byte> line)
    {
        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            var key = reader.ValueSpan;
            reader.Read();
            var start = (int)reader.TokenStartIndex;
            reader.Skip();
            if (key.SequenceEqual("value"u8))
            {
                Value = reader.GetDouble();
            }
            else if (key.SequenceEqual("tags"u8))
            {
                Tags = line[start..(int)reader.BytesConsumed];
            }
            else if (key.SequenceEqual("time"u8))
            {
                Time = reader.TryGetDateTimeOffset(out var time) ? time : null;
            }
            else if (key.SequenceEqual("type"u8))
            {
                Kind = reader.GetString();
            }
            else if (key.SequenceEqual("contains"u8))
            {
                Contains = reader.GetString();
            }
        }
    }
}
