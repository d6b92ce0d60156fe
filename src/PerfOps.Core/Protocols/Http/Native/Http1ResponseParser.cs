using System.Buffers;
using System.Buffers.Text;
using System.Text;

namespace PerfOps.Protocols.Http.Native;

/// <summary>
/// Reads one HTTP/1.1 reply after another from pieces of any size. It keeps no body, and at most one line.
/// </summary>
internal sealed class Http1ResponseParser
{
    /// <summary>The limit on the status line and headers together, which the general client has too.</summary>
    public const int MaxHeadBytes = 64 * 1024;

    private ArrayBufferWriter<byte>? unfinished;
    private State state;
    private long left;
    private int headBytes;
    private bool isChunked;
    private bool isHead;
    private bool wantsCookies;

    private enum State
    {
        StatusLine,
        Headers,
        Body,
        BodyUntilClose,
        ChunkSize,
        Chunk,
        ChunkEnd,
        Trailers,
        Done,
    }

    public int Status { get; private set; }

    public long BodyBytes { get; private set; }

    public bool HasBegun { get; private set; }

    public bool HasHead => state > State.Headers;

    /// <summary>Whether the connection can take another request after this reply.</summary>
    public bool KeepsAlive { get; private set; }

    public bool EndsAtClose => state == State.BodyUntilClose;

    /// <summary>Only of a redirect.</summary>
    public string? Location { get; private set; }

    /// <summary>Only if they were asked for, or of a redirect.</summary>
    public List<string>? Cookies { get; private set; }

    public void Reset(bool isHead, bool wantsCookies)
    {
        this.isHead = isHead;
        this.wantsCookies = wantsCookies;
        state = State.StatusLine;
        headBytes = 0;
        Status = 0;
        BodyBytes = 0;
        HasBegun = false;
        Location = null;
        Cookies = null;
        unfinished?.ResetWrittenCount();
    }

    /// <summary>Takes the next bytes of the response.</summary>
    public ParseResult Feed(ReadOnlySpan<byte> bytes)
    {
        HasBegun = true;
        while (!bytes.IsEmpty && state != State.Done)
        {
            if (state is State.Body or State.Chunk or State.BodyUntilClose)
            {
                bytes = bytes[SkipBody(bytes.Length)..];
                continue;
            }

            var lineEnd = bytes.IndexOf((byte)'\n');
            headBytes += lineEnd < 0 ? bytes.Length : lineEnd + 1;
            if (headBytes > MaxHeadBytes)
            {
                return state is State.ChunkSize or State.ChunkEnd ? ParseResult.Invalid : ParseResult.HeadTooLarge;
            }

            if (lineEnd < 0)
            {
                unfinished ??= new ArrayBufferWriter<byte>();
                unfinished.Write(bytes);
                return ParseResult.Partly;
            }

            var line = bytes[..lineEnd];
            if (unfinished is { WrittenCount: > 0 })
            {
                unfinished.Write(line);
                line = unfinished.WrittenSpan;
            }

            if (!Take(line is [.. var text, (byte)'\r'] ? text : line))
            {
                return ParseResult.Invalid;
            }

            unfinished?.ResetWrittenCount();
            bytes = bytes[(lineEnd + 1)..];
        }

        // Bytes beyond the end of this response would be taken for the next one.
        KeepsAlive &= bytes.IsEmpty;
        return state == State.Done ? ParseResult.Whole : ParseResult.Partly;
    }

    private static bool Has(ReadOnlySpan<byte> list, ReadOnlySpan<byte> word)
    {
        foreach (var item in list.Split((byte)','))
        {
            if (Ascii.EqualsIgnoreCase(list[item].Trim(" \t"u8), word))
            {
                return true;
            }
        }

        return false;
    }

    private bool Take(ReadOnlySpan<byte> line)
    {
        switch (state)
        {
            case State.StatusLine:
                if (
                    line.Length < 12
                    || !line.StartsWith("HTTP/1."u8)
                    || line[8] != ' '
                    || line[9..12].ContainsAnyExceptInRange((byte)'0', (byte)'9')
                    || (line.Length > 12 && line[12] != ' ')
                )
                {
                    return false;
                }

                Status = ((line[9] - '0') * 100) + ((line[10] - '0') * 10) + line[11] - '0';
                state = State.Headers;
                left = -1;
                isChunked = false;
                KeepsAlive = line[7] != '0';
                return true;
            case State.Headers when line.IsEmpty:
                EndHead();
                return true;
            case State.Headers:
                return line[0] is (byte)' ' or (byte)'\t'
                    || (
                        line.IndexOf((byte)':') is > 0 and var colon
                        && TakeHeader(line[..colon].TrimEnd((byte)' '), line[(colon + 1)..].Trim(" \t"u8))
                    );
            case State.ChunkSize:
                var isSize =
                    Utf8Parser.TryParse(line, out left, out var digits, 'X')
                    && left >= 0
                    && line[digits..].TrimStart(" \t"u8) is [] or [(byte)';', ..];
                state = left == 0 ? State.Trailers : State.Chunk;
                headBytes = 0;
                return isSize;
            case State.ChunkEnd:
                state = State.ChunkSize;
                return line.IsEmpty;
            default:
                state = line.IsEmpty ? State.Done : state;
                return true;
        }
    }

    private bool TakeHeader(ReadOnlySpan<byte> name, ReadOnlySpan<byte> value)
    {
        if (Ascii.EqualsIgnoreCase(name, "Content-Length"u8))
        {
            // The first valid length stands.
            var isNumber = Utf8Parser.TryParse(value, out long length, out var digits) && digits == value.Length;
            if (left < 0 && isNumber && length >= 0)
            {
                left = length;
            }
        }
        else if (Ascii.EqualsIgnoreCase(name, "Connection"u8))
        {
            KeepsAlive = !Has(value, "close"u8) && (KeepsAlive || Has(value, "keep-alive"u8));
        }
        else if (Ascii.EqualsIgnoreCase(name, "Transfer-Encoding"u8))
        {
            isChunked |= Has(value, "chunked"u8);
        }
        else if (Status / 100 == 3 && Ascii.EqualsIgnoreCase(name, "Location"u8))
        {
            Location ??= Encoding.UTF8.GetString(value);
        }
        else if ((wantsCookies || Status / 100 == 3) && Ascii.EqualsIgnoreCase(name, "Set-Cookie"u8))
        {
            Cookies ??= [];
            Cookies.Add(Encoding.Latin1.GetString(value));
        }

        return true;
    }

    private void EndHead()
    {
        state = Status switch
        {
            // An interim response is followed by another, and both count towards the limit on the head.
            >= 100 and < 200 and not 101 => State.StatusLine,
            204 or 304 => State.Done,
            _ when isHead => State.Done,
            101 => State.BodyUntilClose,
            _ when isChunked => State.ChunkSize,
            _ when left == 0 => State.Done,
            _ when left > 0 => State.Body,
            _ => State.BodyUntilClose,
        };
        KeepsAlive &= state != State.BodyUntilClose;
        if (state != State.StatusLine)
        {
            headBytes = 0;
        }
    }

    /// <returns>How many of the available bytes belong to the body, or to its present chunk.</returns>
    private int SkipBody(int available)
    {
        if (state == State.BodyUntilClose)
        {
            BodyBytes += available;
            return available;
        }

        var taken = (int)Math.Min(left, available);
        BodyBytes += taken;
        left -= taken;
        if (left == 0)
        {
            state = state == State.Body ? State.Done : State.ChunkEnd;
        }

        return taken;
    }
}
