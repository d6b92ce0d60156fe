using System.Buffers;
using System.Diagnostics;
using System.Runtime.CompilerServices;
using PerfOps.Engine.Steps;
using PerfOps.EventLoops;
using PerfOps.Protocols.Http.Connections;
using PerfOps.Protocols.Http.Messages;

namespace PerfOps.Protocols.Http.Native;

/// <summary>
/// One HTTP/1.1 connection of an event loop, which carries one request at a time. Only that loop's thread may use it.
/// </summary>
/// <param name="stream">The socket's own stream, or TLS over that.</param>
internal sealed class Http1Connection(PolledSocket socket, Stream stream, TimingPhase[] opening) : IDisposable
{
    private const int ReceiveBufferSize = 64 * 1024;

    // A body up to this size is copied behind the head, so that both leave in one packet.
    private const int MaxCopiedBody = 16 * 1024;

    // Firewalls forget a quiet connection without telling either end.
    private static readonly TimeSpan MaxIdleTime = TimeSpan.FromMinutes(1);

    private readonly Http1ResponseParser parser = new();
    private long idleSince = Stopwatch.GetTimestamp();
    private bool hasAnswered;

    /// <summary>What it took to open it, which is charged to the request that waited for that.</summary>
    public TimingPhase[] Opening { get; set; } = opening;

    /// <summary>Whether it can take a request. An idle one that is readable has been closed by the server.</summary>
    /// <param name="looksAfresh">Whether to ask the system, and not to rely on the loop's last wait.</param>
    public bool IsUsable(bool looksAfresh) =>
        !socket.IsClosed && Stopwatch.GetElapsedTime(idleSince) <= MaxIdleTime && !socket.HasIncoming(looksAfresh);

    /// <summary>Sends a request and reads its reply.</summary>
    /// <param name="keep">Is given the connection if it can take another request. Otherwise it is closed.</param>
    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder))]
    public async ValueTask ExchangeAsync(
        PreparedRequest request,
        HttpReply reply,
        Action<Http1Connection> keep,
        CancellationToken cancellation
    )
    {
        reply.Opening = Opening;
        Opening = [];
        parser.Begin(reply, isHead: request.Method == "HEAD");
        var isReusable = false;
        try
        {
            using var onCancel = socket.CloseOn(cancellation);

            // The reply is read while a large body is still being sent, since a server may refuse it and stop reading.
            var upload = Send(request);

            // Waiting here, and not inside TLS, lets the reads that follow end at once.
            await socket.Readable.WaitAsync();
            ParseResult? result = null;
            while (result is null)
            {
                // An empty read waits for data, so that a slow reply holds no buffer in the meantime.
                if (parser.HasBegun || !hasAnswered)
                {
                    _ = await stream.ReadAsync(Memory<byte>.Empty, CancellationToken.None);
                }

                var buffer = ArrayPool<byte>.Shared.Rent(ReceiveBufferSize);
                var count = await stream.ReadAsync(buffer, CancellationToken.None);
                result = Parse(buffer.AsSpan(0, count), reply);
                ArrayPool<byte>.Shared.Return(buffer);
            }

            if (result != ParseResult.Whole)
            {
                throw Unreadable(result.Value);
            }

            if (upload is { IsCompleted: false } && reply.Status < 400)
            {
                await upload;
                reply.EndedAt = Stopwatch.GetTimestamp();
            }

            hasAnswered = true;
            idleSince = reply.EndedAt;
            isReusable = parser.KeepsAlive && !AsksToClose(request) && upload?.IsCompletedSuccessfully != false;
        }
        catch (IOException error) when (hasAnswered && !parser.HasBegun && !cancellation.IsCancellationRequested)
        {
            throw new StaleConnectionException(error);
        }
        finally
        {
            // TLS may finish a read on another thread, when the server has renewed its keys.
            await socket.Loop.Enter();
            if (isReusable)
            {
                keep(this);
            }
            else
            {
                Dispose();
            }
        }
    }

    public void Dispose() => stream.Dispose();

    private static bool AsksToClose(PreparedRequest request) =>
        request.Header("Connection")?.Contains("close", StringComparison.OrdinalIgnoreCase) == true;

    private static HttpIOException Unreadable(ParseResult result) =>
        result switch
        {
            ParseResult.Partly => new HttpIOException(HttpRequestError.ResponseEnded),
            ParseResult.HeadTooLarge => new HttpIOException(HttpRequestError.ConfigurationLimitExceeded),
            _ => new HttpIOException(HttpRequestError.InvalidResponse),
        };

    /// <returns>The sending of what did not fit at once; null when all is sent.</returns>
    private Task? Send(PreparedRequest request)
    {
        var body = request.Body ?? [];
        var copiedLength = body.Length <= MaxCopiedBody ? body.Length : 0;
        var buffer = ArrayPool<byte>.Shared.Rent(Http1RequestEncoder.MaxHeadLength(request) + copiedLength);
        var headLength = Http1RequestEncoder.WriteHead(request, buffer);
        body.AsSpan(0, copiedLength).CopyTo(buffer.AsSpan(headLength));
        var writing = stream.WriteAsync(buffer.AsMemory(0, headLength + copiedLength));
        if (!writing.IsCompletedSuccessfully || copiedLength < body.Length)
        {
            return FinishSendingAsync(writing, buffer, body.AsMemory(copiedLength));
        }

        writing.GetAwaiter().GetResult();
        ArrayPool<byte>.Shared.Return(buffer);
        return null;
    }

    private async Task FinishSendingAsync(ValueTask writing, byte[] buffer, ReadOnlyMemory<byte> restOfBody)
    {
        await writing;
        ArrayPool<byte>.Shared.Return(buffer);
        await stream.WriteAsync(restOfBody);
    }

    /// <param name="bytes">Empty when the server has closed the connection.</param>
    /// <returns>Null when more is to come.</returns>
    private ParseResult? Parse(ReadOnlySpan<byte> bytes, HttpReply reply)
    {
        reply.EndedAt = socket.ReceivedAt;
        if (bytes.IsEmpty)
        {
            return parser.EndsAtClose ? ParseResult.Whole : ParseResult.Partly;
        }

        if (reply.Status == 0)
        {
            reply.HeadAt = reply.EndedAt;
        }

        var result = parser.Feed(bytes);
        return result == ParseResult.Partly ? null : result;
    }
}
