using System.Collections.Concurrent;
using System.Net;
using PerfOps.EventLoops;
using PerfOps.Plans;
using PerfOps.Protocols.Http.Connections;
using PerfOps.Protocols.Http.Cookies;
using PerfOps.Protocols.Http.General;
using PerfOps.Protocols.Http.Messages;
using PerfOps.Protocols.Http.Native;

namespace PerfOps.Protocols.Http.Client;

/// <summary>
/// The HTTP clients of one run, with their connections: one for each event loop, and one for the thread pool.
/// </summary>
internal sealed class HttpTransport : IDisposable
{
    private static readonly ReplyParts WholeReply = new(keepsBody: true);

    private readonly ConcurrentDictionary<EventLoop, IHttpClient> loopClients = new();
    private readonly ConcurrentDictionary<EventLoop, GeneralClient> streamClients = new();
    private readonly ConnectionSettings settings;
    private readonly Connector connector;
    private readonly TlsSettings tls;
    private readonly GeneralClient threadPoolClient;

    /// <param name="hostClient">The host program's own client, which then replaces the network.</param>
    public HttpTransport(ConnectionSettings settings, HttpClient? hostClient = null)
    {
        this.settings = settings;
        connector = new Connector(settings.Permits);
        tls = new TlsSettings(settings);
        threadPoolClient = CreateGeneralClient(loop: null, hostClient);
        HasOwnConnections = hostClient is null;
        Tokens = settings.OAuth is { } oauth ? new TokenSources(oauth, FetchAsync) : null;
    }

    /// <summary>Whether event loops get the native client, and not the general one.</summary>
    public bool PrefersNative { get; init; }

    public bool HasOwnConnections { get; }

    public bool SendsTraceparent => settings.SendsTraceparent;

    /// <summary>Null unless the plan uses OAuth.</summary>
    public TokenSources? Tokens { get; }

    /// <summary>Null unless the plan signs its requests for AWS.</summary>
    public AwsCredentials? Aws => settings.Aws;

    public ResendPolicy Resends { get; } = new();

    public RefusedCookies RefusedCookies { get; } = new();

    /// <param name="loop">The event loop that the caller is on; null for the thread pool.</param>
    public IHttpClient ClientOf(EventLoop? loop)
    {
        if (loop is null)
        {
            return threadPoolClient;
        }

        return loopClients.TryGetValue(loop, out var client) ? client : loopClients.GetOrAdd(loop, CreateClient);
    }

    /// <summary>The client for replies that are read as they come, which only the general one can hand over.</summary>
    public GeneralClient StreamClientOf(EventLoop? loop) =>
        loop is null
            ? threadPoolClient
            : streamClients.GetOrAdd(loop, static (own, transport) => transport.CreateGeneralClient(own, null), this);

    /// <summary>Makes a request that is no part of the load, and keeps its body.</summary>
    public async Task<HttpReply> FetchAsync(PreparedRequest request, CancellationToken cancellation)
    {
        // These resends say nothing about the target, so they have a count of their own that nobody reads.
        var policy = new ResendPolicy();
        for (var resends = 0; ; resends++)
        {
            var reply = new HttpReply(WholeReply);
            try
            {
                await threadPoolClient.SendAsync(request with { Version = HttpVersion.Version11 }, reply, cancellation);
                return reply;
            }
            catch (HttpRequestException error) when (policy.Allows(request, reply, error, resends))
            {
                cancellation.ThrowIfCancellationRequested();
            }
        }
    }

    public void Dispose()
    {
        foreach (var client in loopClients.Values.Concat(streamClients.Values).Append(threadPoolClient))
        {
            client.Dispose();
        }
    }

    private IHttpClient CreateClient(EventLoop loop) =>
        PrefersNative ? new NativeClient(loop, connector, tls) : CreateGeneralClient(loop, hostClient: null);

    private GeneralClient CreateGeneralClient(EventLoop? loop, HttpClient? hostClient)
    {
        var handlers = new HandlerFactory(settings, connector, tls, loop);
        return new GeneralClient(handlers, settings.HttpVersion, loop, hostClient);
    }
}
