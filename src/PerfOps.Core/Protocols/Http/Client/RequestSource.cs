using PerfOps.Engine.Users;
using PerfOps.EventLoops;
using PerfOps.Protocols.Http.Messages;
using PerfOps.Protocols.Http.Signing;
using PerfOps.Templates;

namespace PerfOps.Protocols.Http.Client;

/// <summary>Makes the requests of one step, with the token or signature and the trace id that the run adds.</summary>
internal sealed class RequestSource(RequestTemplate template, HttpTransport transport)
{
    private const string Authorization = "Authorization";

    private readonly RequestBuilder builder = new(template);
    private readonly AwsSigner? signer = transport.Aws is { } credentials ? new(credentials) : null;

    /// <summary>Fills in a request, and starts its trace.</summary>
    /// <exception cref="TemplateRenderException">A placeholder cannot be filled in.</exception>
    public PreparedRequest Build(Iteration iteration)
    {
        var request = builder.Build(iteration);
        var isTraced = iteration.UserPool.Journal?.StartsTraces ?? transport.SendsTraceparent;
        return isTraced && request.IsTrusted ? Traceparent.AddTo(request, iteration) : request;
    }

    /// <summary>The request with its signature, if it needs one. Nothing but cookies may be added after this.</summary>
    public PreparedRequest Sign(PreparedRequest request, Iteration iteration) =>
        signer is not null && request.IsTrusted && request.Header(Authorization) is null
            ? signer.Sign(request, iteration.Now)
            : request;

    /// <summary>Ends on the iteration's loop.</summary>
    /// <returns>Null when the request needs no token.</returns>
    public ValueTask<TokenResult?> GetTokenAsync(PreparedRequest request, Iteration iteration, CancellationToken stop)
    {
        if (transport.Tokens is null || !request.IsTrusted || request.Header(Authorization) is not null)
        {
            return default;
        }

        return transport.Tokens.For(iteration) is { } source ? GetTokenAsync(source, iteration.Loop, stop) : default;
    }

    public static PreparedRequest WithToken(PreparedRequest request, TokenResult? token) =>
        token is null
            ? request
            : request with
            {
                Headers = [.. request.Headers, new(Authorization, "Bearer " + token.Token)],
            };

    private static async ValueTask<TokenResult?> GetTokenAsync(
        TokenSource source,
        EventLoop? loop,
        CancellationToken stop
    )
    {
        var token = source.GetAsync(stop);
        return token.IsCompleted || loop is null ? await token : await loop.ResumeAfter(token.AsTask());
    }
}
