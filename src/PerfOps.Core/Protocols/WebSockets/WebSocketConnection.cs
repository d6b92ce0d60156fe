using System.Buffers;
using System.Diagnostics;
using System.Net.WebSockets;
using System.Runtime.CompilerServices;
using PerfOps.Protocols.Http.Messages;

namespace PerfOps.Protocols.WebSockets;

/// <summary>
/// One user's open WebSocket. It is read all the time, so that pings are answered and each message is timed as it
/// comes, also between steps. Thread-safe.
/// </summary>
internal sealed class WebSocketConnection(Stream stream, string address) : IDisposable
{
    /// <summary>The code that stands for a connection which broke with no closing message.</summary>
    public const int AbnormalClosure = 1006;

    // Of the messages that come while no step receives, only the latest are kept.
    private const int MaxWaitingMessages = 1000;
    private const int MaxWaitingBytes = 1024 * 1024;
    private const int ReceiveBufferSize = 16 * 1024;

    private static readonly TimeSpan CloseTimeout = TimeSpan.FromSeconds(2);

    private readonly WebSocket socket = WebSocket.CreateFromStream(stream, new WebSocketCreationOptions());
    private readonly Lock gate = new();
    private readonly Queue<IncomingMessage> waiting = new();
    private int waitingBytes;
    private TaskCompletionSource<IncomingMessage?>? receiver;

    /// <summary>The address that it was opened with, filled in.</summary>
    public string Address => address;

    /// <summary>Ends when the connection has.</summary>
    public Task Ended { get; private set; } = Task.CompletedTask;

    /// <summary>Null while it is open.</summary>
    public int? CloseCode { get; private set; }

    public bool HasWaitingMessages
    {
        get
        {
            lock (gate)
            {
                return waiting.Count > 0;
            }
        }
    }

    public void Start() => Ended = ReadAsync();

    /// <summary>Sends a message. Those that have come before cannot be its answer, and are dropped.</summary>
    /// <returns>False when the connection has ended.</returns>
    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    public async ValueTask<bool> SendAsync(byte[] message, bool isBinary, CancellationToken stop)
    {
        lock (gate)
        {
            waiting.Clear();
            waitingBytes = 0;
        }

        try
        {
            // A send that can be cancelled takes a slower path, and nearly every send ends at once.
            var type = isBinary ? WebSocketMessageType.Binary : WebSocketMessageType.Text;
            var sending = socket.SendAsync(message.AsMemory(), type, endOfMessage: true, CancellationToken.None);
            using var onStop = sending.IsCompleted ? default : stop.Register(Dispose);
            await sending;
            return true;
        }
        catch (Exception error) when (IsBreak(error) && !stop.IsCancellationRequested)
        {
            Dispose();
            await Ended;
            return false;
        }
    }

    /// <returns>Null when the connection has ended, and no message is left.</returns>
    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    public async ValueTask<IncomingMessage?> ReceiveAsync(CancellationToken stop)
    {
        TaskCompletionSource<IncomingMessage?> own;
        lock (gate)
        {
            if (waiting.TryDequeue(out var message) || CloseCode is not null)
            {
                waitingBytes -= message?.Bytes.Length ?? 0;
                return message;
            }

            own = new TaskCompletionSource<IncomingMessage?>();
            receiver = own;
        }

        using var onStop = stop.UnsafeRegister(
            static (state, token) => ((WebSocketConnection)state!).TakeReceiver()?.SetCanceled(token),
            this
        );
        return await own.Task;
    }

    /// <summary>Says goodbye, and waits briefly for the server to do the same. It never throws.</summary>
    public async Task CloseAsync()
    {
        using var deadline = new CancellationTokenSource(CloseTimeout);
        using var onDeadline = deadline.Token.Register(Dispose);
        await SayGoodbyeAsync();
        await Ended;
    }

    public void Dispose() => socket.Dispose();

    private static bool IsBreak(Exception error) =>
        error is WebSocketException or IOException or ObjectDisposedException or OperationCanceledException;

    private async Task SayGoodbyeAsync(WebSocketCloseStatus status = WebSocketCloseStatus.NormalClosure)
    {
        try
        {
            await socket.CloseOutputAsync(status, statusDescription: null, CancellationToken.None);
        }
        catch (Exception error) when (IsBreak(error))
        {
            // It is closed already.
        }
    }

    private async Task ReadAsync()
    {
        var code = AbnormalClosure;
        try
        {
            // An empty read waits for the next message, so that a quiet connection holds no buffer.
            while (
                await socket.ReceiveAsync(Memory<byte>.Empty, CancellationToken.None)
                    is { MessageType: not WebSocketMessageType.Close } start
            )
            {
                var bytes = start.EndOfMessage ? [] : await ReadMessageAsync();
                if (bytes is null)
                {
                    break;
                }

                Deliver(new IncomingMessage(bytes, Stopwatch.GetTimestamp()));
            }

            code = (int)(socket.CloseStatus ?? WebSocketCloseStatus.MessageTooBig);
            await SayGoodbyeAsync(
                socket.CloseStatus is null ? WebSocketCloseStatus.MessageTooBig : WebSocketCloseStatus.NormalClosure
            );
        }
        catch (Exception error) when (IsBreak(error))
        {
            // The code says that it broke.
        }

        Dispose();
        lock (gate)
        {
            CloseCode = code;
        }

        TakeReceiver()?.SetResult(null);
    }

    /// <returns>Null for a message that is too large, or that the server closes in the middle of.</returns>
    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    private async ValueTask<byte[]?> ReadMessageAsync()
    {
        var buffer = ArrayPool<byte>.Shared.Rent(ReceiveBufferSize);
        var part = await socket.ReceiveAsync(buffer.AsMemory(), CancellationToken.None);
        var message = new ArrayBufferWriter<byte>(Math.Max(part.Count, 1));
        message.Write(buffer.AsSpan(0, part.Count));
        ArrayPool<byte>.Shared.Return(buffer);
        while (!part.EndOfMessage && message.WrittenCount <= BodyDecoder.MaxBytes)
        {
            part = await socket.ReceiveAsync(message.GetMemory(ReceiveBufferSize), CancellationToken.None);
            message.Advance(part.Count);
        }

        var isWhole = part.MessageType != WebSocketMessageType.Close && message.WrittenCount <= BodyDecoder.MaxBytes;
        return isWhole ? message.WrittenSpan.ToArray() : null;
    }

    private void Deliver(IncomingMessage message)
    {
        TaskCompletionSource<IncomingMessage?>? taker;
        lock (gate)
        {
            taker = TakeReceiver();
            if (taker is null)
            {
                while (waiting.Count >= MaxWaitingMessages || waitingBytes > MaxWaitingBytes)
                {
                    waitingBytes -= waiting.Dequeue().Bytes.Length;
                }

                waiting.Enqueue(message);
                waitingBytes += message.Bytes.Length;
            }
        }

        // The step goes on inside this call, so it must come outside the lock.
        taker?.SetResult(message);
    }

    private TaskCompletionSource<IncomingMessage?>? TakeReceiver()
    {
        lock (gate)
        {
            var taken = receiver;
            receiver = null;
            return taken;
        }
    }
}
