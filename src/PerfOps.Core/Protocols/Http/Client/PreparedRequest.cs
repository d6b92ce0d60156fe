using System.Net;
using PerfOps.Templates;

namespace PerfOps.Protocols.Http.Client;

/// <summary>One request on the way to an answer: the step's own, or one that a redirect asks for.</summary>
/// <param name="isTrusted">Whether it goes to the origin that the plan's credentials are meant for.</param>
internal sealed class PreparedRequest(
    HttpMethod method,
    Uri uri,
    KeyValuePair<string, string>[] headers,
    byte[]? body,
    bool isTrusted
)
{
    private const string UserAgent = "User-Agent";

    // Any other header may hold a credential, so no other goes to another origin.
    private static readonly HashSet<string> Harmless = new(
        [UserAgent, "Accept", "Accept-Encoding", "Accept-Language", "Content-Type"],
        StringComparer.OrdinalIgnoreCase
    );

    public Uri Uri => uri;

    public byte[]? Body => body;

    public bool IsTrusted => isTrusted;

    public static PreparedRequest First(RequestTemplate template, ITemplateContext scope)
    {
        var headers = template.Headers.ToDictionary(
            pair => pair.Key,
            pair => pair.Value.Render(scope),
            StringComparer.OrdinalIgnoreCase
        );
        headers.TryAdd(UserAgent, "PerfOps");
        headers.Remove("Content-Length");
        var uri = template.Address.Resolve(scope);
        return new PreparedRequest(
            HttpMethod.Parse(template.Method),
            uri,
            [.. headers],
            template.Body?.Render(scope),
            !template.Address.IsForeign(uri)
        );
    }

    /// <param name="token">The bearer token to use where the step states no authorization of its own.</param>
    public TimedRequest ToMessage(Version version, string? token, string? cookies)
    {
        var request = new TimedRequest(method, uri)
        {
            Version = version,
            VersionPolicy = HttpVersionPolicy.RequestVersionExact,
            Content = body is null ? null : new ByteArrayContent(body),
        };
        foreach (var (name, value) in headers)
        {
            if ((isTrusted || Harmless.Contains(name)) && !request.Headers.TryAddWithoutValidation(name, value))
            {
                request.Content?.Headers.TryAddWithoutValidation(name, value);
            }
        }

        if (isTrusted && token is not null && !request.Headers.Contains("Authorization"))
        {
            request.Headers.TryAddWithoutValidation("Authorization", "Bearer " + token);
        }

        if (!string.IsNullOrEmpty(cookies))
        {
            request.Headers.TryAddWithoutValidation("Cookie", cookies);
        }

        return request;
    }

    /// <summary>The request that this answer redirects to, or null when it is final.</summary>
    public PreparedRequest? Follow(HttpResponseMessage response)
    {
        var status = response.StatusCode;
        if (
            (int)status is not (301 or 302 or 303 or 307 or 308)
            || response.Headers.Location is not { } location
            || !Uri.TryCreate(uri, location, out var next)
            || next.Scheme is not ("http" or "https")
        )
        {
            return null;
        }

        var becomesGet =
            status == HttpStatusCode.SeeOther
                ? method != HttpMethod.Head
                : method == HttpMethod.Post && status is HttpStatusCode.Moved or HttpStatusCode.Found;
        var isSameOrigin = (next.Scheme, next.Authority) == (uri.Scheme, uri.Authority);
        return new PreparedRequest(
            becomesGet ? HttpMethod.Get : method,
            next,
            headers,
            becomesGet ? null : body,
            isTrusted && isSameOrigin
        );
    }
}
