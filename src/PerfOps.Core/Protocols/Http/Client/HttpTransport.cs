using System.Diagnostics.CodeAnalysis;
using System.Net;
using System.Net.Security;
using System.Text;
using PerfOps.Plans;

namespace PerfOps.Protocols.Http.Client;

/// <summary>The pool of kept-alive connections that all users of one run share.</summary>
internal sealed class HttpTransport : IDisposable
{
    private readonly ConnectionFactory connections;
    private readonly HttpClient? client;
    private readonly Lazy<HttpMessageInvoker> trusted;

    // For other origins, which must see neither the client certificate nor the Windows identity.
    private readonly Lazy<HttpMessageInvoker> anonymous;

    /// <param name="client">The caller's own client, which then replaces the pool and its settings.</param>
    public HttpTransport(ConnectionSettings connection, HttpClient? client = null)
    {
        this.client = client;
        connections = new ConnectionFactory(connection.Permits);
        Version = connection.HttpVersion;
        trusted = new(() => new HttpMessageInvoker(Handler(connection, withIdentity: true)));
        anonymous = new(() => new HttpMessageInvoker(Handler(connection, withIdentity: false)));
        Tokens = connection.OAuth is { } oauth ? new TokenSource(oauth, this, TimeProvider.System) : null;
    }

    public Version Version { get; }

    /// <summary>Null unless the plan uses OAuth.</summary>
    public TokenSource? Tokens { get; }

    /// <summary>Requests that were sent again because a reused connection closed without an answer.</summary>
    public long Resent => connections.Resent;

    public void NoteResent() => connections.NoteResent();

    /// <summary>Returns when the headers have come; the body is still to be read.</summary>
    public Task<HttpResponseMessage> SendAsync(
        HttpRequestMessage request,
        bool isTrusted,
        CancellationToken cancellation
    ) =>
        client?.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancellation)
        ?? (isTrusted ? trusted : anonymous).Value.SendAsync(request, cancellation);

    public void Dispose()
    {
        foreach (var pool in new[] { trusted, anonymous }.Where(pool => pool.IsValueCreated))
        {
            pool.Value.Dispose();
        }
    }

    private static WebProxy Proxy(Uri uri, bool useDefaultCredentials)
    {
        var proxy = new WebProxy(uri.GetComponents(UriComponents.SchemeAndServer, UriFormat.UriEscaped));
        if (uri.UserInfo.Split(':', 2) is [var user, var password])
        {
            proxy.Credentials = new NetworkCredential(Uri.UnescapeDataString(user), Uri.UnescapeDataString(password));
        }
        else if (useDefaultCredentials)
        {
            proxy.Credentials = CredentialCache.DefaultCredentials;
        }

        return proxy;
    }

    [SuppressMessage("Security", "CA5359", Justification = "Certificates go unchecked only when the user asks.")]
    private SocketsHttpHandler Handler(ConnectionSettings connection, bool withIdentity) =>
        new()
        {
            AllowAutoRedirect = false,
            UseCookies = false,
            UseProxy = connection.Proxy is not null,
            Proxy = connection.Proxy is { } proxy ? Proxy(proxy, connection.UseDefaultCredentials) : null,
            Credentials = withIdentity && connection.UseDefaultCredentials ? CredentialCache.DefaultCredentials : null,
            ActivityHeadersPropagator = null,
            EnableMultipleHttp2Connections = true,
            RequestHeaderEncodingSelector = (_, _) => Encoding.UTF8,
            ConnectCallback = connections.Connect,
            PlaintextStreamFilter = connections.Watch,
            SslOptions = new SslClientAuthenticationOptions
            {
                RemoteCertificateValidationCallback = connection.SkipCertificateCheck ? (_, _, _, _) => true : null,
                ClientCertificateContext =
                    withIdentity && connection.Certificate is { } certificate
                        ? SslStreamCertificateContext.Create(certificate, null, offline: true)
                        : null,
            },
        };
}
