using System.Buffers;
using System.Runtime.InteropServices;
using PerfOps.Results;
using PerfOps.Storage;
using PerfOps.Text;

namespace PerfOps.Engine.RequestLogs;

/// <summary>
/// Streams the rows of a test's runs to a file, on a thread of its own. The load never waits for it: when the disk
/// falls behind, rows are left out, and the run says how many. Thread-safe.
/// </summary>
internal sealed class RequestLogWriter : IDisposable
{
    // Five seconds of 20,000 requests a second, in 16 MB.
    private const int DefaultMaxPending = 100_000;
    private const int ChunkBytes = 1 << 16;

    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    private readonly Lock gate = new();
    private readonly Stream file;
    private readonly ArrayBufferWriter<byte> chunk = new(2 * ChunkBytes);
    private readonly RequestRowEncoder encoder;
    private readonly SemaphoreSlim wake = new(0);

    // The newest row of each series is held back, since the last one is to carry the length of its run.
    private readonly Dictionary<string, RequestRow> newest = [];
    private List<RequestRow> pending = [];
    private TaskCompletionSource? flushed;
    private int runNumber = 1;
    private long leftOut;
    private bool isClosed;
    private volatile string? failure;

    /// <param name="file">Is closed with the writer.</param>
    public RequestLogWriter(Stream file, bool isJson)
    {
        this.file = file;
        encoder = new RequestRowEncoder(isJson, chunk);
        encoder.WriteHeader();
        new Thread(WriteUntilClosed) { IsBackground = true, Name = "PerfOps request log" }.Start();
    }

    /// <summary>The most rows that may wait for the disk.</summary>
    public int MaxPending { get; init; } = DefaultMaxPending;

    /// <summary>Whether a file of this name holds JSON lines, and not CSV. Any other name is refused.</summary>
    public static bool IsJson(string path) =>
        Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".csv" => false,
            ".jsonl" or ".ndjson" => true,
            _ => throw new PerfOpsException($"A request log is a .csv or a .jsonl file, and {path} is neither."),
        };

    public static RequestLogWriter Create(string path)
    {
        var isJson = IsJson(path);
        AtomicFile.EnsureWritable(path);
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            return new(new FileStream(path, FileMode.Create, FileAccess.Write, FileShare.Read, bufferSize: 0), isJson);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new PerfOpsException($"Cannot write {path}: {error.Message}", error);
        }
    }

    public void Add(in RequestRow row)
    {
        lock (gate)
        {
            ref var held = ref CollectionsMarshal.GetValueRefOrAddDefault(newest, row.Series, out var isHeld);
            if (isHeld && pending.Count >= MaxPending)
            {
                leftOut++;
                return;
            }

            if (isHeld)
            {
                pending.Add(held);
            }

            held = row with { Run = runNumber };
        }
    }

    /// <summary>Writes the rest of a run's rows, and gives the run with a warning if any are missing.</summary>
    /// <remarks>It blocks, since a simulated clock must not run on while the disk works.</remarks>
    public Run EndRun(Run run)
    {
        var done = new TaskCompletionSource();
        long missing;
        lock (gate)
        {
            missing = leftOut;
            var isWhole = missing == 0 && run.AbortReason is null;
            foreach (var series in run.Series.Where(series => newest.ContainsKey(series.Name)))
            {
                pending.Add(newest[series.Name] with { RunSeconds = isWhole ? series.Seconds ?? run.Seconds : null });
            }

            newest.Clear();
            leftOut = 0;
            runNumber++;
            flushed = done;
        }

        wake.Release();
        var warning =
            !done.Task.Wait(Patience) ? "The request log lacks its last rows, since its disk does not answer."
            : failure is not null ? $"The request log could not be written to its end: {failure}"
            : missing > 0
                ? $"The request log lacks {NumberFormat.Plural(missing, "request")}, since its disk could not keep up. "
                    + "The load did not wait for it."
            : null;
        return warning is null ? run : run with { Warnings = [.. run.Warnings, warning] };
    }

    public void Dispose()
    {
        var done = new TaskCompletionSource();
        lock (gate)
        {
            if (isClosed)
            {
                return;
            }

            isClosed = true;
            flushed = done;
        }

        wake.Release();
        done.Task.Wait(Patience);
    }

    private void WriteUntilClosed()
    {
        List<RequestRow> rows = [];
        for (var isLast = false; !isLast; rows.Clear())
        {
            wake.Wait(Interval);
            TaskCompletionSource? done;
            lock (gate)
            {
                (rows, pending) = (pending, rows);
                (done, flushed) = (flushed, null);
                isLast = isClosed;
            }

            Write(CollectionsMarshal.AsSpan(rows));
            if (isLast)
            {
                file.Dispose();
            }

            done?.SetResult();
        }
    }

    private void Write(ReadOnlySpan<RequestRow> rows)
    {
        foreach (ref readonly var row in rows)
        {
            encoder.Write(row);
            if (chunk.WrittenCount >= ChunkBytes)
            {
                WriteChunk();
            }
        }

        WriteChunk();
    }

    // After one failure nothing more is written, since a log with a hole in it would pass for a whole one.
    private void WriteChunk()
    {
        try
        {
            if (failure is null && chunk.WrittenCount > 0)
            {
                file.Write(chunk.WrittenSpan);
            }
        }
        catch (Exception error) when (error is IOException or ArgumentOutOfRangeException)
        {
            // The last is how .NET reports a limit on file size.
            failure = error.Message;
        }

        chunk.ResetWrittenCount();
    }
}
