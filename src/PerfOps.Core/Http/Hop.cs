using System.Net;
using PerfOps.Plans;

namespace PerfOps.Http;

/// <summary>One request on the way to an answer: the step's own, or one that a redirect asks for.</summary>
internal sealed class Hop(HttpMethod method, Uri uri, KeyValuePair<string, string>[] headers, byte[]? body)
{
    private const string UserAgent = "User-Agent";

    // Any other header may hold a credential, so no other goes to another origin.
    private static readonly HashSet<string> Harmless =
        new([UserAgent, "Accept", "Accept-Encoding", "Accept-Language", "Content-Type"], StringComparer.OrdinalIgnoreCase);

    public Uri Uri => uri;

    public byte[]? Body => body;

    public static Hop First(RequestStep step)
    {
        var headers = new Dictionary<string, string>(step.Headers, StringComparer.OrdinalIgnoreCase);
        headers.TryAdd(UserAgent, "PerfOps");
        headers.Remove("Content-Length");
        return new Hop(HttpMethod.Parse(step.Method), step.Uri, [.. headers], step.Body);
    }

    public HttpRequestMessage ToMessage(Version version)
    {
        var request = new HttpRequestMessage(method, uri)
        {
            Version = version,
            VersionPolicy = HttpVersionPolicy.RequestVersionExact,
            Content = body is null ? null : new ByteArrayContent(body),
        };
        foreach (var (name, value) in headers)
        {
            if (!request.Headers.TryAddWithoutValidation(name, value))
            {
                request.Content?.Headers.TryAddWithoutValidation(name, value);
            }
        }

        return request;
    }

    /// <summary>The request that this answer redirects to, or null when it is final.</summary>
    public Hop? Follow(HttpResponseMessage response)
    {
        var status = response.StatusCode;
        if ((int)status is not (301 or 302 or 303 or 307 or 308)
            || response.Headers.Location is not { } location
            || !Uri.TryCreate(uri, location, out var next)
            || next.Scheme is not ("http" or "https"))
        {
            return null;
        }

        var becomesGet = status == HttpStatusCode.SeeOther
            ? method != HttpMethod.Head
            : method == HttpMethod.Post && status is HttpStatusCode.Moved or HttpStatusCode.Found;
        var isSameOrigin = (next.Scheme, next.Authority) == (uri.Scheme, uri.Authority);
        return new Hop(
            becomesGet ? HttpMethod.Get : method,
            next,
            isSameOrigin ? headers : [.. headers.Where(header => Harmless.Contains(header.Key))],
            becomesGet ? null : body);
    }
}
