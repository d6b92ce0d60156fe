using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using PerfOps.Plans;
using PerfOps.Protocols.Http.Client;

namespace PerfOps.Protocols.Http.Native;

/// <summary>
/// The one request that the native client sends, its server's addresses, and the sockets that outlast a load.
/// </summary>
internal sealed class NativeTarget(
    RequestTemplate template,
    PreparedRequest request,
    IPEndPoint[] addresses,
    HttpTransport transport
) : IDisposable
{
    // These headers change how the connection is used, which only the general client knows how to do.
    private static readonly string[] ConnectionHeaders = ["Expect", "Transfer-Encoding", "Upgrade", "Connection"];

    // The index of the address that last took a connection; null before any has.
    private int? reachedIndex;

    public PreparedRequest Request => request;

    /// <summary>The request as it goes on the wire, with no cookies.</summary>
    public byte[] RequestBytes => field ??= Encode(cookies: null);

    public bool IsHeadRequest { get; } = template.Method == "HEAD";

    public int BodyLength => request.Body?.Length ?? 0;

    public HttpTransport Transport => transport;

    /// <summary>The same request on the general client, which checks statuses and follows redirects.</summary>
    public HttpAction General { get; } = new(template, transport);

    public IReadOnlyList<IPEndPoint> Addresses => addresses;

    public bool HasConnected => reachedIndex is not null;

    public ConcurrentStack<Socket> IdleSockets { get; } = new();

    /// <summary>Whether the native client can send this request, with these settings, on this system.</summary>
    public static bool CanSend(RequestTemplate template, ConnectionSettings connection) =>
        EpollPoller.IsSupported
        && connection is { HttpEngine: HttpEngine.Auto, HttpVersion.Major: 1, Proxy: null, Permits: null }
        && connection is { OAuth: null, UseDefaultCredentials: false }
        && template is { IsConstant: true, InspectsResponse: false, Address.Example.Scheme: "http" }
        && !ConnectionHeaders.Any(template.Headers.ContainsKey);

    /// <summary>Looks up the server's addresses.</summary>
    /// <returns>Null when it has none, which the general client then reports request by request.</returns>
    public static async Task<NativeTarget?> TryResolveAsync(
        RequestTemplate template,
        PreparedRequest request,
        HttpTransport transport,
        CancellationToken stop
    )
    {
        try
        {
            var found = await Dns.GetHostAddressesAsync(request.Uri.IdnHost, stop);
            var addresses = Array.ConvertAll(found, address => new IPEndPoint(address, request.Uri.Port));
            return addresses.Length == 0 ? null : new NativeTarget(template, request, addresses, transport);
        }
        catch (Exception error) when (error is SocketException or ArgumentException or OperationCanceledException)
        {
            return null;
        }
    }

    /// <summary>
    /// Gives a closed connection a socket: one that an earlier load left, or a new one that is connecting.
    /// </summary>
    /// <returns>The error of the last address, when none could even be tried.</returns>
    public SocketException? Open(NativeConnection connection)
    {
        if (TryReuseSocket(connection))
        {
            return null;
        }

        try
        {
            var address = addresses[AddressIndexOf(connection)];
            connection.Socket = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp)
            {
                NoDelay = true,
                Blocking = false,
            };
            connection.IsConnecting = true;
            EpollPoller.Connect((int)connection.Socket.Handle, address);
            return null;
        }
        catch (SocketException error)
        {
            connection.Close();
            connection.Tries++;
            return connection.Tries < addresses.Length ? Open(connection) : error;
        }
    }

    /// <summary>Finds out whether a socket that has become ready is connected, and closes it if it is not.</summary>
    public SocketException? FinishConnecting(NativeConnection connection)
    {
        var error = (int)connection.Socket!.GetSocketOption(SocketOptionLevel.Socket, SocketOptionName.Error)!;
        connection.IsConnecting = false;
        if (error == 0)
        {
            reachedIndex = AddressIndexOf(connection);
            return null;
        }

        connection.Close();
        return new SocketException(error);
    }

    public byte[] Encode(string? cookies) => Http1RequestEncoder.Encode(request, cookies);

    public void Dispose()
    {
        while (IdleSockets.TryPop(out var socket))
        {
            socket.Dispose();
        }
    }

    private int AddressIndexOf(NativeConnection connection) =>
        ((reachedIndex ?? 0) + connection.Tries) % addresses.Length;

    private bool TryReuseSocket(NativeConnection connection)
    {
        while (IdleSockets.TryPop(out var socket))
        {
            // An idle socket is readable only when the server has closed it.
            if (!socket.Poll(0, SelectMode.SelectRead))
            {
                connection.Socket = socket;
                connection.HasAnswered = true;
                return true;
            }

            socket.Dispose();
        }

        return false;
    }
}
