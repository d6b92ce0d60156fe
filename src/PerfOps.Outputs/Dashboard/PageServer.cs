using System.Net;
using System.Net.Sockets;
using System.Text;

namespace PerfOps.Outputs.Dashboard;

/// <summary>
/// Serves read-only pages on loopback, one request to a connection. pwsh has no ASP.NET Core to do it.
/// </summary>
internal sealed class PageServer : IDisposable
{
    private const int MaxHeadBytes = 32 * 1024;
    private const int MaxConnections = 64;

    private static readonly TimeSpan HeadTimeout = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan ReplyTimeout = TimeSpan.FromMinutes(1);

    private readonly TcpListener listener;
    private readonly string policy;
    private readonly Func<string, Task<string?>> pageAt;
    private int connections;
    private int answering;

    /// <param name="policy">The content security policy of every page.</param>
    /// <param name="pageAt">Gives the HTML at a path, or null when there is none.</param>
    public PageServer(int port, string policy, Func<string, Task<string?>> pageAt)
    {
        this.policy = policy;
        this.pageAt = pageAt;
        listener = new TcpListener(IPAddress.Loopback, port);
        try
        {
            listener.Start();
        }
        catch (SocketException error)
        {
            listener.Dispose();
            throw new PerfOpsException($"-Dashboard: cannot listen on port {port}: {error.Message}.", error);
        }

        Uri = new Uri($"http://{listener.LocalEndpoint}/");
        _ = Task.Run(AcceptAllAsync);
    }

    public Uri Uri { get; }

    /// <summary>Whether a request has been read, and its reply is not yet written.</summary>
    public bool IsAnswering => Volatile.Read(ref answering) > 0;

    public void Dispose() => listener.Dispose();

    // A site can point a name of its own at 127.0.0.1 and read the page through the browser, but the Host then has that
    // name. The port may differ from ours, as it does through an SSH tunnel.
    private static bool IsAddressedToLoopback(string[] head) =>
        head.Where(line => line.StartsWith("Host:", StringComparison.OrdinalIgnoreCase)).ToList() is [var line]
        && Uri.TryCreate($"http://{line["Host:".Length..].Trim()}", UriKind.Absolute, out var host)
        && host is { UserInfo: "", PathAndQuery: "/", Host: "127.0.0.1" or "localhost" or "[::1]" };

    /// <returns>Null when the head is too long, or the client has gone.</returns>
    private static async Task<string[]?> ReadHeadAsync(NetworkStream stream)
    {
        using var deadline = new CancellationTokenSource(HeadTimeout);
        var bytes = new byte[MaxHeadBytes];
        var length = 0;
        while (
            length < bytes.Length && await stream.ReadAsync(bytes.AsMemory(length), deadline.Token) is var read and > 0
        )
        {
            length += read;
            if (bytes.AsSpan(0, length).IndexOf("\r\n\r\n"u8) is var end and >= 0)
            {
                return Encoding.Latin1.GetString(bytes, 0, end).Split("\r\n");
            }
        }

        return null;
    }

    private async Task AcceptAllAsync()
    {
        try
        {
            while (true)
            {
                _ = ServeAsync(await listener.AcceptSocketAsync());
            }
        }
        catch (Exception error) when (error is SocketException or InvalidOperationException)
        {
            // The run is over.
        }
    }

    private async Task ServeAsync(Socket socket)
    {
        var isWelcome = Interlocked.Increment(ref connections) <= MaxConnections;
        try
        {
            using var stream = new NetworkStream(socket, ownsSocket: true);
            if (isWelcome && await ReadHeadAsync(stream) is { } head)
            {
                await AnswerAsync(stream, head);
            }
        }
        catch (Exception error) when (error is IOException or OperationCanceledException)
        {
            // The browser has gone.
        }
        finally
        {
            Interlocked.Decrement(ref connections);
        }
    }

    private async Task AnswerAsync(NetworkStream stream, string[] head)
    {
        Interlocked.Increment(ref answering);
        try
        {
            var (status, page) = await PageForAsync(head);
            var body = Encoding.UTF8.GetBytes(page);
            var reply =
                $"HTTP/1.1 {status}\r\nContent-Type: text/html; charset=utf-8\r\nContent-Length: {body.Length}\r\n"
                + $"Content-Security-Policy: {policy}\r\nX-Content-Type-Options: nosniff\r\nAllow: GET\r\n"
                + "Cache-Control: no-store\r\nConnection: close\r\n\r\n";
            using var deadline = new CancellationTokenSource(ReplyTimeout);
            await stream.WriteAsync((byte[])[.. Encoding.ASCII.GetBytes(reply), .. body], deadline.Token);
        }
        finally
        {
            Interlocked.Decrement(ref answering);
        }
    }

    private async Task<(string Status, string Page)> PageForAsync(string[] head)
    {
        if (!IsAddressedToLoopback(head))
        {
            return ("403 Forbidden", "Open this page as 127.0.0.1 or localhost.");
        }

        if (head[0].Split(' ') is not ["GET", var target, _])
        {
            return ("405 Method Not Allowed", "");
        }

        return await pageAt(target.Split('?')[0]) is { } page ? ("200 OK", page) : ("404 Not Found", "");
    }
}
