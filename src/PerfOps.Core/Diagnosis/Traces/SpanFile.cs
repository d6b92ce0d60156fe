using System.Text.Json;

namespace PerfOps.Diagnosis.Traces;

/// <summary>
/// Follows the file to which a collector adds a line of OTLP's JSON for each batch, from its present end on.
/// </summary>
internal sealed class SpanFile(string path)
{
    private const int MaxLineBytes = 16 * 1024 * 1024;

    private long position = File.Exists(path) ? new FileInfo(path).Length : 0;

    /// <summary>How many lines could not be read, so that spans are missing.</summary>
    public int RefusedCount { get; private set; }

    /// <summary>Hands on the spans of the whole lines that have been added since the last call.</summary>
    public void Read(Action<ReportedSpan> take)
    {
        if (!File.Exists(path))
        {
            return;
        }

        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);

        // A file that has become shorter has been rotated.
        position = file.Length < position ? 0 : position;
        var block = new byte[Math.Min(MaxLineBytes, file.Length - position)];
        for (var end = file.Length; position < end;)
        {
            var bytes = block.AsMemory(0, RandomAccess.Read(file.SafeFileHandle, block, position));
            var whole = bytes.Span.LastIndexOf((byte)'\n') + 1;
            if (whole == 0 && bytes.Length < MaxLineBytes)
            {
                return;
            }

            // What is left of a line that is too long is refused with the next block.
            position += whole == 0 ? bytes.Length : whole;
            foreach (var line in bytes.Span[..whole].Split((byte)'\n'))
            {
                ReadLine(bytes[line], take);
            }
        }
    }

    private void ReadLine(ReadOnlyMemory<byte> line, Action<ReportedSpan> take)
    {
        try
        {
            using var batch = line.Length > 1 ? JsonDocument.Parse(line) : null;
            OtlpJson.Read(batch?.RootElement ?? default).ToList().ForEach(take);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            RefusedCount++;
        }
    }
}
