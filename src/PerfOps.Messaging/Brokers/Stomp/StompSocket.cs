using System.Buffers;
using System.Collections.Concurrent;
using System.Globalization;
using System.IO.Pipelines;
using System.Net.Security;
using System.Net.Sockets;
using PerfOps.Text;

namespace PerfOps.Messaging.Brokers.Stomp;

/// <summary>One socket: frames out in order, and receipts and messages in.</summary>
/// <param name="heartbeat">How often the broker is asked to show that it is alive; null for never.</param>
internal sealed class StompSocket(Stream stream, TimeSpan? heartbeat, Action<string> broken) : IAsyncDisposable
{
    private const string Handshake = "connected";

    private readonly SemaphoreSlim turn = new(1);
    private readonly ConcurrentDictionary<string, TaskCompletionSource> receipts = new();
    private readonly ConcurrentDictionary<string, Func<StompFrame, ValueTask>> listeners = new();
    private readonly TaskCompletionSource ended = new();
    private TimeSpan longestSilence = Timeout.InfiniteTimeSpan;
    private long lastId;
    private volatile bool isClosing;

    public Task Ended => ended.Task;

    /// <summary>The product and version that the broker names.</summary>
    public string? Server { get; private set; }

    public static async Task<StompSocket> OpenAsync(
        StompBroker broker,
        BrokerHost host,
        string? clientId,
        Action<string> broken,
        CancellationToken cancellation
    )
    {
        var settings = broker.Settings;
        var address = settings.Address;
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            await socket.ConnectAsync(host.Name, host.Port, cancellation);
            Stream stream = new NetworkStream(socket, ownsSocket: true);
            if (address.IsSecure)
            {
                var secure = new SslStream(stream, false, settings.Trusts);
                await secure.AuthenticateAsClientAsync(
                    new SslClientAuthenticationOptions
                    {
                        TargetHost = host.Name,
                        ClientCertificates = settings.ClientCertificates(),
                    },
                    cancellation
                );
                stream = secure;
            }

            var connection = new StompSocket(stream, broker.Heartbeat, broken);
            var connected = connection.Expect(Handshake);
            _ = Task.Run(connection.ReadAsync, CancellationToken.None);
            await connection.SendAsync(
                new(
                    "CONNECT",
                    new()
                    {
                        ["accept-version"] = "1.2",
                        ["host"] = address.Path.Length > 0 ? address.Path : "/",
                        ["heart-beat"] = FormattableString.Invariant($"0,{broker.Heartbeat?.TotalMilliseconds ?? 0}"),
                        ["client-id"] = clientId,
                        ["login"] = settings.User,
                        ["passcode"] = settings.Token is { } token ? await token(cancellation) : settings.Password,
                    }
                ),
                cancellation
            );
            await connected.WaitAsync(cancellation);
            return connection;
        }
        catch (Exception)
        {
            socket.Dispose();
            throw;
        }
    }

    public string NextId() => Interlocked.Increment(ref lastId).ToString(CultureInfo.InvariantCulture);

    public async ValueTask SendAsync(StompFrame frame, CancellationToken cancellation)
    {
        var bytes = new ArrayBufferWriter<byte>(frame.Body.Length + 256);
        frame.Write(bytes);
        await turn.WaitAsync(cancellation);
        try
        {
            await stream.WriteAsync(bytes.WrittenMemory, cancellation);
        }
        catch (Exception error)
        {
            // Half a frame spoils all that would follow.
            End(error.Message);
            throw;
        }
        finally
        {
            turn.Release();
        }
    }

    /// <returns>The broker's receipt.</returns>
    public async ValueTask<Task> RequestAsync(StompFrame frame, CancellationToken cancellation)
    {
        var id = NextId();
        frame.Headers["receipt"] = id;
        var receipt = Expect(id);
        await SendAsync(frame, cancellation);
        return receipt;
    }

    /// <returns>The subscription's id.</returns>
    public async Task<string> SubscribeAsync(
        Dictionary<string, string?> headers,
        Func<StompFrame, ValueTask> listener,
        CancellationToken cancellation
    )
    {
        var id = NextId();
        headers["id"] = id;
        listeners[id] = listener;
        await (await RequestAsync(new StompFrame("SUBSCRIBE", headers), cancellation)).WaitAsync(cancellation);
        return id;
    }

    public async ValueTask DisposeAsync()
    {
        isClosing = true;
        await BestEffort.Close(async () =>
            await (
                Ended.IsCompleted ? Ended : await RequestAsync(new StompFrame("DISCONNECT", []), CancellationToken.None)
            )
        );
        End("It was closed.");
    }

    private Task Expect(string id)
    {
        var receipt = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        receipts[id] = receipt;
        return receipt.Task;
    }

    private void End(string cause)
    {
        if (ended.TrySetResult() && !isClosing)
        {
            broken(cause);
        }

        stream.Dispose();
        foreach (var receipt in receipts.Values)
        {
            receipt.TrySetException(new IOException(cause));
        }
    }

    private async Task ReadAsync()
    {
        var reader = PipeReader.Create(stream, new StreamPipeReaderOptions(bufferSize: 1 << 16));
        try
        {
            for (var read = await NextAsync(reader); !read.IsCompleted; read = await NextAsync(reader))
            {
                var rest = read.Buffer;
                while (StompFrame.Read(ref rest) is { } frame)
                {
                    await Dispatch(frame);
                }

                reader.AdvanceTo(rest.Start, rest.End);
            }

            End("The broker closed the connection.");
        }
        catch (Exception error)
        {
            End(error.Message);
        }
    }

    private async ValueTask<ReadResult> NextAsync(PipeReader reader)
    {
        var next = reader.ReadAsync();
        if (next.IsCompleted || longestSilence == Timeout.InfiniteTimeSpan)
        {
            return await next;
        }

        try
        {
            return await next.AsTask().WaitAsync(longestSilence);
        }
        catch (TimeoutException)
        {
            throw new IOException("The broker has missed its heartbeats.");
        }
    }

    // The broker answers with the shortest interval that it can keep, or with 0 if it sends no heartbeats.
    private void AgreeOnHeartbeat(string offer)
    {
        if (
            heartbeat is { } wanted
            && int.TryParse(offer.Split(',')[0], CultureInfo.InvariantCulture, out var shortest)
            && shortest > 0
        )
        {
            // ActiveMQ leaves out the heartbeat after any other frame, so two intervals may pass in good health.
            longestSilence = 3 * Durations.Max(wanted, TimeSpan.FromMilliseconds(shortest));
        }
    }

    private ValueTask Dispatch(StompFrame frame)
    {
        string Header(string name) => frame.Headers.GetValueOrDefault(name) ?? "";

        if (frame.Command == "ERROR")
        {
            throw new IOException(Header("message"));
        }

        if (frame.Command == "CONNECTED")
        {
            Server = Header("server");
            AgreeOnHeartbeat(Header("heart-beat"));
        }

        var receiptId = frame.Command == "CONNECTED" ? Handshake : Header("receipt-id");
        if (receipts.TryRemove(receiptId, out var receipt))
        {
            receipt.TrySetResult();
        }

        if (frame.Command == "MESSAGE" && listeners.TryGetValue(Header("subscription"), out var listener))
        {
            return listener(frame);
        }

        return default;
    }
}
