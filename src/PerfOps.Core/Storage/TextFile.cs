using System.Text;
using System.Text.Unicode;

namespace PerfOps.Storage;

/// <summary>Reads a text file as people save one: UTF-8, UTF-16, UTF-32 or a code page, with any line ends.</summary>
internal static class TextFile
{
    public const int MaxMegabytes = ReadLimits.MaxMegabytes;

    private const int MinStreamedBytes = 1024 * 1024;

    /// <summary>The text, with line feeds for line ends.</summary>
    /// <param name="warn">Told when the encoding had to be assumed.</param>
    public static string Read(string path, Action<string>? warn = null) =>
        From(ReadBytes(path, ReadLimits.MaxTextBytes), Path.GetFileName(path), warn);

    /// <summary>
    /// A way to read the text any number of times. A large file of sound UTF-8 is read from the disk each time, and
    /// keeps its own line ends.
    /// </summary>
    public static Func<TextReader> Open(string path, Action<string>? warn = null)
    {
        if (Guard(path, () => IsLargeAndPlain(path)))
        {
            return () => Guard(path, () => OpenUtf8(path));
        }

        var text = Read(path, warn);
        return () => new StringReader(text);
    }

    /// <summary>UTF-16 or UTF-32, if the first bytes say so.</summary>
    public static Encoding? WideEncodingOf(ReadOnlySpan<byte> start) =>
        start switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => null,
        };

    /// <param name="mayGuess">
    /// Whether the likeliest code page will do where it is not certain, as for a result, where only names depend on it.
    /// </param>
    public static string From(byte[] bytes, string name, Action<string>? warn, bool mayGuess = false)
    {
        var text = Decode(bytes, name, warn, mayGuess).TrimStart('\uFEFF').TrimEnd('\u001A');
        if (text.Contains('\0'))
        {
            throw NotText(text, bytes, name);
        }

        if (string.IsNullOrWhiteSpace(text))
        {
            throw new PerfOpsException($"{name} is empty.");
        }

        return text.Replace("\r\r\n", "\n", StringComparison.Ordinal)
            .Replace("\r\n", "\n", StringComparison.Ordinal)
            .Replace('\r', '\n');
    }

    public static byte[] ReadBytes(string path) => ReadBytes(path, ReadLimits.MaxFileBytes);

    /// <summary>
    /// The rest of a stream, which may be far longer than it claims, as an archive's entry or a pipe may.
    /// </summary>
    public static byte[] ReadBytes(Stream stream, string name, long limit)
    {
        var stated = stream.CanSeek ? stream.Length : 0;
        if (stated > limit)
        {
            throw ReadLimits.TooLarge(name, limit);
        }

        using var all = new MemoryStream((int)stated);
        var buffer = new byte[1 << 16];
        while (stream.Read(buffer, 0, buffer.Length) is > 0 and var count)
        {
            if (all.Length + count > limit)
            {
                throw ReadLimits.TooLarge(name, limit);
            }

            all.Write(buffer, 0, count);
        }

        return all.Length == all.Capacity ? all.GetBuffer() : all.ToArray();
    }

    /// <summary>Words what goes wrong with a file that is being read.</summary>
    public static T Guard<T>(string path, Func<T> read)
    {
        try
        {
            if (Directory.Exists(path))
            {
                throw new PerfOpsException($"{path} is a folder. Name a file.");
            }

            return read();
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new PerfOpsException($"There is no file {path}.", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or InvalidDataException)
        {
            throw new PerfOpsException($"Cannot read {path}: {error.Message}", error);
        }
    }

    // A spreadsheet may still hold the file open.
    private static byte[] ReadBytes(string path, long limit) => Guard(path, () =>
        {
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            return ReadBytes(file, path, limit);
        });

    private static PerfOpsException NotText(string text, byte[] bytes, string name)
    {
        if (bytes is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..])
        {
            return new($"{name} is not a text file, but a workbook or an archive. Save it as CSV, or unpack it.");
        }

        var line = text.AsSpan(0, text.IndexOf('\0')).Count('\n') + 1;
        return new(
            $"{name} is not a text file: line {line} holds a NUL character. If it is compressed, unpack it first."
        );
    }

    // The encoding has a preamble, so that a byte-order mark is skipped.
    private static StreamReader OpenUtf8(string path) =>
        new(path, new UTF8Encoding(true, throwOnInvalidBytes: true), detectEncodingFromByteOrderMarks: false);

    private static bool IsLargeAndPlain(string path)
    {
        var length = new FileInfo(path).Length;
        if (length < MinStreamedBytes || length > ReadLimits.MaxFileBytes)
        {
            return false;
        }

        using var reader = OpenUtf8(path);
        var buffer = new char[16 * 1024];
        try
        {
            while (reader.Read(buffer) is > 0 and var count)
            {
                var block = buffer.AsSpan(0, count);
                if (block.ContainsAny('\0', '\u001A', '\uFEFF') || block.Contains("\r\r", StringComparison.Ordinal))
                {
                    return false;
                }
            }

            return true;
        }
        catch (DecoderFallbackException)
        {
            return false;
        }
    }

    private static string Decode(byte[] bytes, string name, Action<string>? warn, bool mayGuess)
    {
        if (WideEncodingOf(bytes) is { } wide)
        {
            return wide.GetString(bytes);
        }

        // No code page has text with a NUL in it.
        if (Utf8.IsValid(bytes) || bytes.Contains((byte)0))
        {
            return Encoding.UTF8.GetString(bytes);
        }

        var body = bytes.AsSpan(bytes is [0xEF, 0xBB, 0xBF, ..] ? 3 : 0);
        var page = CodePages.Of(body)
            ?? throw new PerfOpsException(
                $"{name} line {FirstLineNotInUtf8(body)}: the file is UTF-8, but this line is not. "
                    + "Save it as UTF-8 again."
            );
        var text = CodePages.Lenient(page.Encoding).GetString(body);
        if (!mayGuess && (!page.IsCertain || text.Contains('\uFFFD')))
        {
            throw new PerfOpsException(
                $"{name} line {FirstLineNotInUtf8(body)}: the file is not UTF-8, and its code page cannot be told. "
                    + $"Save it as UTF-8, or name the code page in {CodePages.Variable}. It may be {page.Name}."
            );
        }

        warn?.Invoke(CodePages.Warning(name, page));
        return text;
    }

    private static int FirstLineNotInUtf8(ReadOnlySpan<byte> bytes)
    {
        var line = 1;
        foreach (var range in bytes.Split((byte)'\n'))
        {
            if (!Utf8.IsValid(bytes[range]))
            {
                break;
            }

            line++;
        }

        return line;
    }
}
