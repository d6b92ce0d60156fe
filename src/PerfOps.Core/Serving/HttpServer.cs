using System.Net;
using System.Net.Sockets;
using System.Text;

namespace PerfOps.Serving;

/// <summary>
/// Just enough HTTP/1.1 for the demo, the live dashboard, the page that Prometheus scrapes, and spans.
/// </summary>
/// <remarks>
/// pwsh carries no ASP.NET Core, and HttpListener cannot serve them all. It takes no port 0, and on Windows it needs a
/// URL reservation from an administrator to listen on every address. On Linux it takes no IPv6 address, and it answers
/// 411 to a POST that states no length.
/// </remarks>
internal sealed class HttpServer : IDisposable
{
    private const int MaxPageConnections = 64;

    private static readonly TimeSpan PageRequestTimeout = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan PageReplyTimeout = TimeSpan.FromMinutes(1);

    private readonly CancellationTokenSource stopping = new();
    private readonly TcpListener listener;
    private readonly Func<ServedRequest, CancellationToken, Task<ServedReply>> answer;
    private readonly bool takesLoad;
    private readonly int maxBodyBytes;
    private readonly SemaphoreSlim turns;
    private int connections;
    private int answering;

    /// <param name="describeFailure">Words the error for the system's reason why the port cannot be opened.</param>
    /// <param name="takesLoad">
    /// Whether it keeps any number of connections open for any time. A server of pages runs beside a test and must not
    /// hold it up, so it answers one request on each of a few connections, within a deadline.
    /// </param>
    /// <param name="maxBodyBytes">
    /// Above 0 it reads bodies, of only two requests at a time so that memory is bounded.
    /// </param>
    public HttpServer(
        IPEndPoint address,
        Func<ServedRequest, CancellationToken, Task<ServedReply>> answer,
        Func<string, string> describeFailure,
        bool takesLoad = false,
        int maxBodyBytes = 0
    )
    {
        this.answer = answer;
        this.takesLoad = takesLoad;
        this.maxBodyBytes = maxBodyBytes;
        turns = new SemaphoreSlim(maxBodyBytes > 0 ? 2 : int.MaxValue);
        listener = new TcpListener(address);
        try
        {
            listener.Start();
        }
        catch (SocketException error)
        {
            listener.Dispose();
            throw new PerfOpsException(describeFailure(error.Message), error);
        }

        Address = (IPEndPoint)listener.LocalEndpoint;
        _ = Task.Run(AcceptAllAsync);
    }

    /// <summary>With the port that was chosen, where 0 was asked for.</summary>
    public IPEndPoint Address { get; }

    public bool IsRunning => !stopping.IsCancellationRequested;

    /// <summary>Whether a request has been read, and its reply is not yet written.</summary>
    public bool IsAnswering => Volatile.Read(ref answering) > 0;

    public void Dispose()
    {
        stopping.Cancel();
        listener.Dispose();
    }

    private async Task AcceptAllAsync()
    {
        while (IsRunning)
        {
            try
            {
                var socket = await listener.AcceptSocketAsync(stopping.Token);
                _ = Task.Run(() => ServeAsync(socket));
            }
            catch (Exception error)
                when (error is SocketException or OperationCanceledException or InvalidOperationException)
            {
                // Either the server has stopped, or it is out of handles and must wait for some to close.
                await Task.Delay(10);
            }
        }
    }

    private async Task ServeAsync(Socket socket)
    {
        var staysOpen = Interlocked.Increment(ref connections) <= MaxPageConnections || takesLoad;
        var hasTurn = await turns.WaitAsync(staysOpen ? Timeout.Infinite : 0, CancellationToken.None);
        try
        {
            socket.NoDelay = true;
            using var stream = new NetworkStream(socket);
            using var reader = new ServedRequestReader(stream, maxBodyBytes);
            using var deadline = CancellationTokenSource.CreateLinkedTokenSource(stopping.Token);
            deadline.CancelAfter(takesLoad ? Timeout.InfiniteTimeSpan : PageRequestTimeout);
            while (staysOpen && await reader.ReadAsync(deadline.Token) is { } request)
            {
                staysOpen = takesLoad && reader.StaysOpen;
                deadline.CancelAfter(takesLoad ? Timeout.InfiniteTimeSpan : PageReplyTimeout);
                await ReplyAsync(stream, request, staysOpen, deadline.Token);
            }
        }
        catch (Exception error) when (error is IOException or SocketException or OperationCanceledException)
        {
            // The client has gone or is too slow, or the server has stopped.
        }
        finally
        {
            socket.Dispose();
            if (hasTurn)
            {
                turns.Release();
            }

            Interlocked.Decrement(ref connections);
        }
    }

    private async Task ReplyAsync(Stream stream, ServedRequest request, bool staysOpen, CancellationToken stop)
    {
        Interlocked.Increment(ref answering);
        try
        {
            var reply = await answer(request, stop);
            var text =
                $"HTTP/1.1 {reply.Status} {(HttpStatusCode)reply.Status}\r\nContent-Type: {reply.ContentType}\r\n"
                + $"Content-Length: {Encoding.UTF8.GetByteCount(reply.Body)}\r\n{reply.Headers}"
                + $"Connection: {(staysOpen ? "keep-alive" : "close")}\r\n\r\n"
                + (request.Method == "HEAD" ? "" : reply.Body);
            await stream.WriteAsync(Encoding.UTF8.GetBytes(text), stop);
        }
        finally
        {
            Interlocked.Decrement(ref answering);
        }
    }
}
