using System.Buffers;
using System.Globalization;
using System.Text;

namespace PerfOps.Messaging.Brokers.Stomp;

/// <summary>One frame of STOMP 1.2. A header whose value is null is not sent.</summary>
internal sealed record StompFrame(
    string Command,
    Dictionary<string, string?> Headers,
    ReadOnlyMemory<byte> Body = default
)
{
    private const int MaxBytes = 1 << 27;

    // The frames of the handshake know no escapes.
    private bool Escapes => Command is not ("CONNECT" or "CONNECTED");

    /// <summary>Takes one whole frame off the front; null while there is none.</summary>
    public static StompFrame? Read(ref ReadOnlySequence<byte> buffer)
    {
        var reader = new SequenceReader<byte>(buffer);
        reader.AdvancePastAny((byte)'\r', (byte)'\n');
        var frame = default(StompFrame);
        var isWhole = false;
        while (!isWhole && reader.TryReadTo(out ReadOnlySpan<byte> bytes, (byte)'\n'))
        {
            var line = Encoding.UTF8.GetString(bytes).TrimEnd('\r');
            isWhole = line.Length == 0;
            if (frame is null)
            {
                if (!line.All(char.IsAsciiLetterUpper))
                {
                    throw new InvalidDataException("It does not speak STOMP on this port.");
                }

                frame = new StompFrame(line, []);
            }
            else if (line.Split(':', 2) is [var name, var value])
            {
                frame.Headers.TryAdd(Unescape(name), Unescape(value));
            }
        }

        if (isWhole && ReadBody(ref reader, frame!) is { } body)
        {
            buffer = buffer.Slice(reader.Position);
            return frame! with { Body = body };
        }

        if (buffer.Length < MaxBytes)
        {
            return null;
        }

        throw new InvalidDataException("A frame is larger than 128 MB.");
    }

    public void Write(IBufferWriter<byte> output)
    {
        var text = new StringBuilder(Command).Append('\n');
        foreach (var (name, value) in Headers.Where(pair => pair.Value is not null))
        {
            text.Append(Escape(name)).Append(':').Append(Escape(value!)).Append('\n');
        }

        Encoding.UTF8.GetBytes(text.Append('\n').ToString(), output);
        output.Write(Body.Span);
        output.Write("\0"u8);
    }

    private static byte[]? ReadBody(ref SequenceReader<byte> reader, StompFrame frame)
    {
        if (frame.Headers.GetValueOrDefault("content-length") is not { } stated)
        {
            return reader.TryReadTo(out ReadOnlySequence<byte> text, 0) ? text.ToArray() : null;
        }

        if (
            !int.TryParse(stated, NumberStyles.None, CultureInfo.InvariantCulture, out var length)
            || length >= MaxBytes
        )
        {
            throw new InvalidDataException("A frame has an impossible length.");
        }

        // A null byte follows the body.
        return reader.TryReadExact(length + 1, out var bytes) ? bytes.Slice(0, length).ToArray() : null;
    }

    private static string Unescape(string text)
    {
        if (!text.Contains('\\'))
        {
            return text;
        }

        return string.Join(
            '\\',
            text.Split(@"\\")
                .Select(part => new StringBuilder(part).Replace(@"\n", "\n").Replace(@"\r", "\r").Replace(@"\c", ":"))
        );
    }

    private string Escape(string text)
    {
        if (text.Contains('\0') || (!Escapes && text.AsSpan().ContainsAny('\r', '\n')))
        {
            throw new PerfOpsException("STOMP cannot carry a NUL in a header, or a line break in a login.");
        }

        if (Escapes && text.AsSpan().ContainsAny("\\\r\n:"))
        {
            return new StringBuilder(text)
                .Replace(@"\", @"\\")
                .Replace("\n", @"\n")
                .Replace("\r", @"\r")
                .Replace(":", @"\c")
                .ToString();
        }

        return text;
    }
}
