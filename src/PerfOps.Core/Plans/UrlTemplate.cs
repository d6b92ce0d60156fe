using System.Text.RegularExpressions;
using PerfOps.Templates;

namespace PerfOps.Plans;

/// <summary>Where a request goes: a path under a base URL, or a full URL.</summary>
/// <param name="Example">
/// The address with its variables filled by a stand-in; null when a variable supplies all of it.
/// </param>
internal sealed partial record UrlTemplate(Template Url, Uri? Base, Uri? Example)
{
    /// <summary>Safe to show.</summary>
    public string? Origin => (Example ?? Base)?.GetComponents(UriComponents.SchemeAndServer, UriFormat.UriEscaped);

    public static UrlTemplate Of(Uri uri) => new(uri.AbsoluteUri, null, uri);

    public static bool IsAbsolute(string url) => Scheme().IsMatch(url);

    /// <summary>Null when the two make no http or https URL.</summary>
    public static Uri? Join(Uri? root, string url)
    {
        url = url.Trim();
        if (root is not null && !IsAbsolute(url))
        {
            // The base's own path and query are kept, so that a service behind a prefix or a key works.
            var path = root.GetLeftPart(UriPartial.Path);
            var query = root.Query.Length == 0 ? "" : (url.Contains('?') ? "&" : "?") + root.Query[1..];
            url = (url.Length == 0 ? path : $"{path.TrimEnd('/')}/{url.TrimStart('/')}") + query;
        }

        return IsAbsolute(url) && Uri.TryCreate(url, UriKind.Absolute, out var uri) && uri.Scheme is "http" or "https"
            ? uri
            : null;
    }

    public Uri Resolve(ITemplateContext scope) =>
        (Url.Constant is null ? Join(Base, Url.Render(scope)) : Example)
        ?? throw new TemplateRenderException("The URL is not a valid http or https one");

    /// <summary>
    /// Whether a variable sent the request to another origin than the plan's, which gets no credentials.
    /// </summary>
    public bool IsForeign(Uri uri) =>
        Example is null && Base is not null && (uri.Scheme, uri.Authority) != (Base.Scheme, Base.Authority);

    [GeneratedRegex(@"^\s*[A-Za-z][A-Za-z0-9+.-]*://")]
    private static partial Regex Scheme();
}
