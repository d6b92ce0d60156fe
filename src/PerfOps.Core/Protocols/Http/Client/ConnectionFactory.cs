using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using PerfOps.Engine.Steps;
using PerfOps.Results;

namespace PerfOps.Protocols.Http.Client;

/// <summary>Opens connections, and leaves the time that each part took on the request that asked for it.</summary>
/// <param name="permits">Asked here, where no redirect or variable can get round it.</param>
internal sealed class ConnectionFactory(Func<string, int, bool>? permits)
{
    // A host that drops packets would otherwise hold the run for a whole timeout before it is found unreachable.
    public static readonly TimeSpan FirstConnectTimeout = TimeSpan.FromSeconds(5);

    private volatile bool hasConnected;
    private long resent;

    public long Resent => Interlocked.Read(ref resent);

    public void NoteResent() => Interlocked.Increment(ref resent);

    public async ValueTask<Stream> Connect(SocketsHttpConnectionContext context, CancellationToken cancellation)
    {
        if (permits?.Invoke(context.DnsEndPoint.Host, context.DnsEndPoint.Port) == false)
        {
            throw new PerfOpsException("It is not on this agent's allow-list.");
        }

        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            var connecting = Connect(socket, context, cancellation);
            if (
                !hasConnected
                && await Task.WhenAny(connecting, Task.Delay(FirstConnectTimeout, cancellation)) != connecting
                && !hasConnected
            )
            {
                throw new SocketException((int)SocketError.TimedOut);
            }

            await connecting;
            hasConnected = true;
            return new NetworkStream(socket, ownsSocket: true);
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }

    /// <summary>Called when a connection is ready, after its TLS handshake if it has one.</summary>
    public ValueTask<Stream> Watch(SocketsHttpPlaintextStreamFilterContext context, CancellationToken cancellation)
    {
        if (
            context.InitialRequestMessage is TimedRequest
            {
                ConnectedAt: { } connectedAt,
                RequestUri.Scheme: "https"
            } request
        )
        {
            request.Opening =
            [
                .. request.Opening,
                new TimingPhase(DistributionNames.Tls, Stopwatch.GetElapsedTime(connectedAt)),
            ];
        }

        return new(
            context.NegotiatedHttpVersion == HttpVersion.Version11
                ? new SilentRetryDetectingStream(context.PlaintextStream, NoteResent)
                : context.PlaintextStream
        );
    }

    private static async Task Connect(
        Socket socket,
        SocketsHttpConnectionContext context,
        CancellationToken cancellation
    )
    {
        var start = Stopwatch.GetTimestamp();
        var isNumeric = IPAddress.TryParse(context.DnsEndPoint.Host, out var address);
        var addresses = isNumeric
            ? [address!]
            : await Dns.GetHostAddressesAsync(context.DnsEndPoint.Host, cancellation);
        var resolved = Stopwatch.GetTimestamp();
        await socket.ConnectAsync(addresses, context.DnsEndPoint.Port, cancellation);
        if (context.InitialRequestMessage is TimedRequest request)
        {
            var connect = new TimingPhase(DistributionNames.Connect, Stopwatch.GetElapsedTime(resolved));
            request.ConnectedAt = Stopwatch.GetTimestamp();
            request.Opening = isNumeric
                ? [connect]
                : [new(DistributionNames.Dns, Stopwatch.GetElapsedTime(start, resolved)), connect];
        }
    }
}
