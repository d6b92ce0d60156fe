using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text;
using PerfOps.Engine.Users;
using PerfOps.Plans;
using PerfOps.Protocols.Http.Client;

namespace PerfOps.Protocols.Http.Native;

/// <summary>The one request of a plan that needs nothing more, ready as bytes, with the connections that outlast a load.</summary>
internal sealed class NativeTarget(HttpStep step, PreparedRequest hop, IPEndPoint[] addresses, HttpTransport transport)
    : IDisposable
{
    private static readonly string[] SpecialHeaders = ["Expect", "Transfer-Encoding", "Upgrade", "Connection"];

    public HttpStep Step => step;

    public PreparedRequest Request => hop;

    public bool IsHeadRequest { get; } = step.Method == "HEAD";

    public int BodyLength => hop.Body?.Length ?? 0;

    public bool HasConnected => Reached is not null;

    public HttpTransport Transport => transport;

    /// <summary>Carries on after a redirect.</summary>
    public HttpAction General { get; } = new(step, transport);

    public byte[] RequestBytes => field ??= Encode(null);

    public IReadOnlyList<IPEndPoint> Addresses => addresses;

    /// <summary>The place of the address that last took a connection; null before any has.</summary>
    public int? Reached { get; set; }

    public ConcurrentStack<Socket> IdleSockets { get; } = new();

    /// <summary>Null when the plan needs the general path.</summary>
    public static async Task<NativeTarget?> ForAsync(
        Plan plan,
        HttpTransport transport,
        Iteration scope,
        CancellationToken stop
    )
    {
        if (
            !EpollPoller.IsSupported
            || plan
                is not
                {
                    Engine: HttpEngine.Auto,
                    Setup: [],
                    Scenarios: [{ Steps: [HttpStep step], Feed: null, UserSetup: [], UserTeardown: [] }]
                }
            || plan.Connection
                is not { HttpVersion.Major: 1, Proxy: null, OAuth: null, UseDefaultCredentials: false, Permits: null }
            || step
                is not
                {
                    IsConstant: true,
                    Address.Example: { Scheme: "http" } uri,
                    Expectations: [],
                    Extractions: [],
                    Retries: 0,
                    ThinkTime.Max.Ticks: 0
                }
            || SpecialHeaders.Any(step.Headers.ContainsKey)
        )
        {
            return null;
        }

        try
        {
            var found = await Dns.GetHostAddressesAsync(uri.IdnHost, stop);
            return found.Length == 0
                ? null
                : new NativeTarget(
                    step,
                    PreparedRequest.First(step, scope),
                    [.. found.Select(address => new IPEndPoint(address, uri.Port))],
                    transport
                );
        }
        catch (Exception error) when (error is SocketException or ArgumentException or OperationCanceledException)
        {
            // The general path reports that.
            return null;
        }
    }

    /// <summary>Gives a closed wire a socket, with a handle that is still to be watched: one left by an earlier load, or a new one.</summary>
    public SocketException? Open(NativeConnection connection)
    {
        while (IdleSockets.TryPop(out var kept))
        {
            connection.Socket = kept;
            connection.HasAnswered = true;
            if (!kept.Poll(0, SelectMode.SelectRead))
            {
                return null;
            }

            connection.Close();
        }

        try
        {
            var address = addresses[((Reached ?? 0) + connection.Tries) % addresses.Length];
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
            return ++connection.Tries < addresses.Length ? Open(connection) : error;
        }
    }

    /// <summary>For a wire whose socket is ready. One that failed is closed.</summary>
    public SocketException? FinishConnecting(NativeConnection connection)
    {
        var error = (int)connection.Socket!.GetSocketOption(SocketOptionLevel.Socket, SocketOptionName.Error)!;
        connection.IsConnecting = false;
        if (error == 0)
        {
            Reached = ((Reached ?? 0) + connection.Tries) % addresses.Length;
            return null;
        }

        connection.Close();
        return new SocketException(error);
    }

    /// <summary>What the general path would send.</summary>
    public byte[] Encode(string? cookies)
    {
        using var message = hop.ToMessage(HttpVersion.Version11, null, cookies);
        var uri = hop.Uri;
        var host = message.Headers.Host
            ?? $"{(uri.HostNameType == UriHostNameType.IPv6 ? uri.Host : uri.IdnHost)}{(uri.IsDefaultPort ? "" : $":{uri.Port}")}";
        var head = new StringBuilder($"{step.Method} {uri.PathAndQuery} HTTP/1.1\r\nHost: {host}\r\n");
        foreach (
            var (name, values) in message
                .Headers.NonValidated.Where(header => header.Key != "Host")
                .Concat(message.Content?.Headers.NonValidated.AsEnumerable() ?? [])
        )
        {
            head.Append(name).Append(": ").Append(values.ToString()).Append("\r\n");
        }

        head.Append(
            hop.Body is null && step.Method is "GET" or "HEAD" or "DELETE" or "OPTIONS"
                ? ""
                : FormattableString.Invariant($"Content-Length: {hop.Body?.Length ?? 0}\r\n")
        );
        return [.. Encoding.UTF8.GetBytes(head.Append("\r\n").ToString()), .. hop.Body ?? []];
    }

    public void Dispose()
    {
        while (IdleSockets.TryPop(out var socket))
        {
            socket.Dispose();
        }
    }
}
