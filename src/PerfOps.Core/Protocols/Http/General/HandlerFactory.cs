using System.Net;
using System.Text;
using PerfOps.EventLoops;
using PerfOps.Plans;
using PerfOps.Protocols.Http.Connections;

namespace PerfOps.Protocols.Http.General;

/// <summary>Sets up .NET's HTTP client to use our connections, and to do nothing by itself.</summary>
/// <param name="loop">The event loop that is to serve the connections; null for the thread pool.</param>
internal sealed class HandlerFactory(ConnectionSettings settings, Connector connector, TlsSettings tls, EventLoop? loop)
{
    // A stream that a step has left is read on for this long, in case it ends and its connection can be used again.
    private static readonly TimeSpan DrainTimeout = TimeSpan.FromMilliseconds(100);

    /// <param name="withIdentity">Whether to show the client certificate and the Windows identity.</param>
    public SocketsHttpHandler Create(bool withIdentity) =>
        new()
        {
            AllowAutoRedirect = false,
            UseCookies = false,
            UseProxy = settings.Proxy is not null,
            Proxy = settings.Proxy is { } proxy ? CreateProxy(proxy) : null,
            Credentials = withIdentity && settings.UseDefaultCredentials ? CredentialCache.DefaultCredentials : null,
            ActivityHeadersPropagator = null,
            EnableMultipleHttp2Connections = true,
            ResponseDrainTimeout = DrainTimeout,
            RequestHeaderEncodingSelector = (name, _) => name == "Cookie" ? Encoding.Latin1 : Encoding.UTF8,
            ResponseHeaderEncodingSelector = (_, _) => Encoding.Latin1,
            ConnectCallback = ConnectAsync,
            PlaintextStreamFilter = OnConnectionReady,
            SslOptions = tls.CreateOptions(withIdentity),
        };

    /// <summary>Is called after the TLS handshake, if the connection has one.</summary>
    private static ValueTask<Stream> OnConnectionReady(
        SocketsHttpPlaintextStreamFilterContext context,
        CancellationToken cancellation
    )
    {
        // Any other request is .NET's own, for a tunnel through a proxy.
        if (context.InitialRequestMessage is not TimedRequest request)
        {
            return new(context.PlaintextStream);
        }

        if (request.Connection is { } opened)
        {
            request.Opening = IsTls(request) ? opened.EndHandshake() : opened.Phases;
        }

        var stream = context.PlaintextStream;
        var isHttp1 = context.NegotiatedHttpVersion == HttpVersion.Version11;
        return new(isHttp1 ? new HangUpDetectingStream(new EarlyReplyStream(stream)) : new GoAwayStream(stream));
    }

    private static bool IsTls(TimedRequest request) => request.RequestUri!.Scheme == Uri.UriSchemeHttps;

    private async ValueTask<Stream> ConnectAsync(SocketsHttpConnectionContext context, CancellationToken cancellation)
    {
        var server = context.DnsEndPoint;
        var opened = await connector.ConnectAsync(server.Host, server.Port, loop, cancellation);
        if (context.InitialRequestMessage is TimedRequest request)
        {
            request.Connection = opened;
            if (IsTls(request))
            {
                opened.BeginHandshake();
                await Task.Yield();
            }
        }

        return opened.Stream;
    }

    private WebProxy CreateProxy(Uri uri)
    {
        var proxy = new WebProxy(uri.GetComponents(UriComponents.SchemeAndServer, UriFormat.UriEscaped));
        if (uri.UserInfo.Split(':', 2) is [var user, var password])
        {
            proxy.Credentials = new NetworkCredential(Uri.UnescapeDataString(user), Uri.UnescapeDataString(password));
        }
        else if (settings.UseDefaultCredentials)
        {
            proxy.Credentials = CredentialCache.DefaultCredentials;
        }

        return proxy;
    }
}
