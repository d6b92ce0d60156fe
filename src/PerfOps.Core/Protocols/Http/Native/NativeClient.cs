using System.Net.Security;
using System.Net.Sockets;
using PerfOps.EventLoops;
using PerfOps.Protocols.Http.Connections;
using PerfOps.Protocols.Http.Messages;

namespace PerfOps.Protocols.Http.Native;

/// <summary>
/// Speaks HTTP/1.1 itself, plain or over TLS, on the sockets of one event loop. Only that loop's thread may use it.
/// Results call it the lean engine.
/// </summary>
internal sealed class NativeClient(EventLoop loop, Connector connector, TlsSettings tls) : IHttpClient
{
    // Variables can name ever new hosts, and memory must not grow with them.
    private const int MaxPools = 256;

    private readonly Dictionary<Server, ConnectionPool> pools = [];
    private PreparedRequest? lastRequest;
    private ConnectionPool? lastPool;

    public ValueTask SendAsync(PreparedRequest request, HttpReply reply, CancellationToken cancellation)
    {
        // Most requests go where the last one went, which spares working out their server.
        var isSameServer =
            lastRequest is not null
            && request.Origin.Authority == lastRequest.Origin.Authority
            && request.Origin.IsTls == lastRequest.Origin.IsTls
            && request.StatedHost == lastRequest.StatedHost
            && request.IsTrusted == lastRequest.IsTrusted;
        if (!isSameServer)
        {
            var tlsName = request.Origin.IsTls ? request.HostName : null;
            lastPool = PoolOf(new Server(request.Origin, tlsName, WithIdentity: request.IsTrusted && tls.HasIdentity));
            lastRequest = request;
        }

        return lastPool!.SendAsync(request, reply, cancellation);
    }

    /// <summary>Any thread may call this.</summary>
    public void Dispose() => loop.PostWhileOpen(ClosePools);

    private ConnectionPool PoolOf(Server server)
    {
        if (pools.TryGetValue(server, out var pool))
        {
            return pool;
        }

        if (pools.Count == MaxPools)
        {
            ClosePools();
        }

        pool = new ConnectionPool(loop, stop => OpenAsync(server, stop));
        pools[server] = pool;
        return pool;
    }

    private void ClosePools()
    {
        foreach (var pool in pools.Values)
        {
            pool.Dispose();
        }

        pools.Clear();
        lastRequest = null;
    }

    // Errors take the form that .NET's client gives them, so that both clients count the same causes.
    private async Task<Http1Connection> OpenAsync(Server server, CancellationToken stop)
    {
        OpenedConnection opened;
        try
        {
            opened = await connector.ConnectAsync(server.Origin.Host, server.Origin.Port, loop, stop);
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            var isUnknownName =
                error is SocketException { SocketErrorCode: SocketError.HostNotFound or SocketError.TryAgain };
            var kind = isUnknownName ? HttpRequestError.NameResolutionError : HttpRequestError.ConnectionError;
            throw new HttpRequestException(kind, error.Message, error);
        }

        var socket = ((LoopStream)opened.Stream).Socket;
        if (server.TlsName is null)
        {
            return new Http1Connection(socket, opened.Stream, opened.Phases);
        }

        var secured = await HandshakeAsync(opened, server, stop);
        return new Http1Connection(socket, secured, opened.EndHandshake());
    }

    private async Task<Stream> HandshakeAsync(OpenedConnection opened, Server server, CancellationToken stop)
    {
        // The first handshake of a process loads the TLS library, which must not hold up the loop.
        await Task.Yield();
        opened.BeginHandshake();
        var secured = new SslStream(opened.Stream);
        try
        {
            await tls.HandshakeAsync(secured, server.TlsName!, server.WithIdentity, stop);
            return secured;
        }
        catch (Exception error)
        {
            await secured.DisposeAsync();
            stop.ThrowIfCancellationRequested();
            throw new HttpRequestException(HttpRequestError.SecureConnectionError, error.Message, error);
        }
    }

    /// <param name="TlsName">The name that the server's certificate must hold; null without TLS.</param>
    /// <param name="WithIdentity">Whether its connections show the client certificate.</param>
    private sealed record Server(HttpOrigin Origin, string? TlsName, bool WithIdentity);
}
