using System.Text;

namespace PerfOps.Storage;

/// <summary>Reads a text file as people save one: UTF-8, UTF-16, UTF-32 or Windows-1252, with any line ends.</summary>
internal static class TextFile
{
    public const int MaxMegabytes = 256;

    private const int MinStreamedBytes = 1024 * 1024;

    private static readonly Encoding StrictUtf8 = new UTF8Encoding(false, throwOnInvalidBytes: true);

    /// <summary>The text, with line feeds for line ends.</summary>
    /// <param name="warn">Told when the encoding had to be assumed.</param>
    public static string Read(string path, Action<string>? warn = null) =>
        From(ReadBytes(path), Path.GetFileName(path), warn);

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

    public static string From(byte[] bytes, string name, Action<string>? warn)
    {
        var text = Decode(bytes, name, warn).TrimStart('\uFEFF').TrimEnd('\u001A');
        if (text.Contains('\0'))
        {
            throw new PerfOpsException($"{name} is not a text file. If it is compressed, unpack it first.");
        }

        if (string.IsNullOrWhiteSpace(text))
        {
            throw new PerfOpsException($"{name} is empty.");
        }

        return text.Replace("\r\r\n", "\n", StringComparison.Ordinal)
            .Replace("\r\n", "\n", StringComparison.Ordinal)
            .Replace('\r', '\n');
    }

    public static byte[] ReadBytes(string path) => Guard(path, () =>
        {
            if (new FileInfo(path).Length > MaxMegabytes * 1024L * 1024)
            {
                throw new PerfOpsException($"{path} is larger than the limit of {MaxMegabytes} MB.");
            }

            return File.ReadAllBytes(path);
        });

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

    // The encoding has a preamble, so that a byte-order mark is skipped.
    private static StreamReader OpenUtf8(string path) =>
        new(path, new UTF8Encoding(true, throwOnInvalidBytes: true), detectEncodingFromByteOrderMarks: false);

    private static bool IsLargeAndPlain(string path)
    {
        if (new FileInfo(path).Length is < MinStreamedBytes or > MaxMegabytes * 1024L * 1024)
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

    private static string Decode(byte[] bytes, string name, Action<string>? warn)
    {
        var encoding = WideEncodingOf(bytes) ?? StrictUtf8;
        try
        {
            return encoding.GetString(bytes);
        }
        catch (DecoderFallbackException)
        {
            var body = bytes is [0xEF, 0xBB, 0xBF, ..] ? bytes[3..] : bytes;
            var lenient = Encoding.UTF8.GetString(body);
            var broken = lenient.Count(letter => letter == '\uFFFD');
            if (lenient.Count(letter => letter > 0x7F) - broken >= broken)
            {
                var line = lenient.AsSpan(0, lenient.IndexOf('\uFFFD')).Count('\n') + 1;
                throw new PerfOpsException(
                    $"{name} line {line}: the file is UTF-8, but this line is not. Save it as UTF-8 again."
                );
            }

            // Western text has an accent here and there. Whole words of them are another alphabet.
            var high = body.Count(one => one >= 0x80);
            var inRuns = Enumerable
                .Range(2, Math.Max(0, body.Length - 2))
                .Count(at => (body[at] & body[at - 1] & body[at - 2]) >= 0x80);
            if (inRuns * 4 > high && !body.Contains((byte)0))
            {
                throw new PerfOpsException(
                    $"{name} is in a code page that cannot be told from its content. Save it as UTF-8."
                );
            }

            warn?.Invoke($"{name} is not UTF-8, and was read as Windows-1252. If that is wrong, save it as UTF-8.");
            return CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString(body);
        }
    }
}
