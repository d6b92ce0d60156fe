using System.Text;
using System.Text.RegularExpressions;
using PerfOps.Parsing;
using PerfOps.Storage;

namespace PerfOps.Formats.Importing;

/// <summary>
/// A file that is to be imported, unpacked if it is gzip. Nothing but its start is read until a format asks.
/// </summary>
internal sealed partial class ResultSource
{
    /// <summary>For a row or a line of a log, in characters.</summary>
    public const int MaxLineLength = 1 << 24;

    private const int HeadLength = 1 << 16;
    private const int BufferSize = 1 << 16;

    private readonly string path;
    private readonly Action<string> warn;
    private readonly bool isPacked;
    private readonly Encoding? wide;

    public ResultSource(string path, Action<string> warn)
    {
        this.path = path;
        this.warn = warn;
        FileName = Path.GetFileName(path);
        isPacked = Start() is [0x1F, 0x8B, ..];
        wide = TextFile.WideEncodingOf(Start());
        using var reader = Open(new Windows1252Fallback());
        var head = new char[HeadLength];
        Head = new string(head, 0, reader.ReadBlock(head))
            .Replace("\r\n", "\n", StringComparison.Ordinal)
            .Replace('\r', '\n')
            .TrimStart();
    }

    public string FileName { get; }

    /// <summary>The first characters, from the first that is no space, with line feeds for line ends.</summary>
    public string Head { get; }

    public string Text => field ??= TextFile.From(ReadAll(), FileName, warn);

    /// <summary>Null when the text does not start as JSON does.</summary>
    public DataNode? Json => field ??= LooksLikeJson().IsMatch(Head) ? ParseJson() : null;

    /// <summary>The JSON, if it is one object.</summary>
    public MapNode? Map => Json as MapNode;

    /// <summary>Reads the text once from start to end, however long it is.</summary>
    public void Stream(Action<TextReader> read)
    {
        var fallback = new Windows1252Fallback();
        using var reader = Open(fallback);
        read(reader);
        if (fallback.WasUsed)
        {
            warn($"{FileName} is not UTF-8, and was read as Windows-1252. If that is wrong, save it as UTF-8.");
        }
    }

    private Stream OpenBytes()
    {
        // The tool may still hold the file open.
        var file = new FileStream(
            path,
            FileMode.Open,
            FileAccess.Read,
            FileShare.ReadWrite,
            BufferSize,
            FileOptions.SequentialScan
        );

        if (isPacked)
        {
            return new GzipFile(file, () =>
                warn(
                    $"{FileName} does not end as one whole gzip file does. It was joined from several, "
                        + "or cut off by a killed run and read up to there."
                )
            );
        }

        return file;
    }

    private StreamReader Open(Windows1252Fallback fallback)
    {
        var reader = new StreamReader(
            OpenBytes(),
            wide ?? Encoding.GetEncoding("utf-8", EncoderFallback.ReplacementFallback, fallback),
            detectEncodingFromByteOrderMarks: false,
            BufferSize
        );
        while (reader.Peek() == '\uFEFF')
        {
            reader.Read();
        }

        return reader;
    }

    private byte[] Start()
    {
        using var bytes = OpenBytes();
        var start = new byte[4];
        return start[..bytes.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
    }

    private byte[] ReadAll()
    {
        const long Most = TextFile.MaxMegabytes * 1024L * 1024;
        using var bytes = OpenBytes();
        using var all = new MemoryStream();
        var buffer = new byte[BufferSize];
        while (bytes.Read(buffer) is > 0 and var count)
        {
            all.Write(buffer, 0, count);
            if ((bytes.CanSeek ? bytes.Length : all.Length) > Most)
            {
                throw new PerfOpsException(
                    $"{FileName} is larger than the limit of {TextFile.MaxMegabytes} MB, "
                        + "which only logs of k6 and JMeter may exceed."
                );
            }
        }

        return all.ToArray();
    }

    // Python and Google Benchmark write NaN bare, which JSON does not allow.
    private DataNode ParseJson()
    {
        try
        {
            return JsonParser.Parse(Text, FileName);
        }
        catch (PerfOpsException) when (NotANumber().IsMatch(Text))
        {
            return JsonParser.Parse(NotANumber().Replace(Text, "null"), FileName);
        }
    }

    [GeneratedRegex(@"^(\{|\[\s*[\]{\[""\d]|/[/*])")]
    private static partial Regex LooksLikeJson();

    [GeneratedRegex(@"[-+]?\b(NaN|nan|Infinity|inf)(?=\s*[,\]}])")]
    private static partial Regex NotANumber();
}
