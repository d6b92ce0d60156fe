using System.Diagnostics.CodeAnalysis;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace PerfOps.Http;

/// <summary>The pool of kept-alive connections that all users of one run share.</summary>
internal sealed class HttpTransport : IDisposable
{
    // A host that drops packets would otherwise hold the run for a whole timeout before it is found unreachable.
    private static readonly TimeSpan FirstConnectTimeout = TimeSpan.FromSeconds(5);

    private readonly HttpMessageInvoker invoker;
    private volatile bool hasConnected;
    private long resent;

    [SuppressMessage("Security", "CA5359", Justification = "Certificates go unchecked only when the user asks.")]
    public HttpTransport(Version version, bool skipCertificateCheck)
    {
        Version = version;
        var handler = new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseCookies = false,
            UseProxy = false,
            ActivityHeadersPropagator = null,
            EnableMultipleHttp2Connections = true,
            RequestHeaderEncodingSelector = (_, _) => Encoding.UTF8,
            ConnectCallback = Connect,
            PlaintextStreamFilter = (context, _) => new(context.NegotiatedHttpVersion == HttpVersion.Version11
                ? new HangUpWatch(context.PlaintextStream, () => Interlocked.Increment(ref resent))
                : context.PlaintextStream),
        };
        if (skipCertificateCheck)
        {
            handler.SslOptions.RemoteCertificateValidationCallback = (_, _, _, _) => true;
        }

        invoker = new HttpMessageInvoker(handler);
    }

    public Version Version { get; }

    /// <summary>Requests that were sent again because a reused connection closed without an answer.</summary>
    public long Resent => Interlocked.Read(ref resent);

    /// <summary>Returns when the headers have come; the body is still to be read.</summary>
    public Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellation) =>
        invoker.SendAsync(request, cancellation);

    public void Dispose() => invoker.Dispose();

    private async ValueTask<Stream> Connect(SocketsHttpConnectionContext context, CancellationToken cancellation)
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            var connecting = socket.ConnectAsync(context.DnsEndPoint, cancellation).AsTask();
            if (!hasConnected
                && await Task.WhenAny(connecting, Task.Delay(FirstConnectTimeout, cancellation)) != connecting
                && !hasConnected)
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
}
