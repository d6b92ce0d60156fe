using System.Text.RegularExpressions;
using PerfOps.Templates;
using PerfOps.Text;

namespace PerfOps.Plans;

/// <summary>Where a request goes: a path under a base URL, or a full URL.</summary>
/// <param name="Example">
/// The address with its variables filled by a stand-in; null when a variable supplies all of it.
/// </param>
internal sealed partial record UrlTemplate(Template Url, Uri? Base, Uri? Example)
{
    /// <summary>Safe to show.</summary>
    public string? Origin => (Example ?? Base)?.GetComponents(UriComponents.SchemeAndServer, UriFormat.UriEscaped);

    /// <summary>The variable that the address starts with, which may hold a link from an earlier reply.</summary>
    public string? LeadingVariable => Example is null && Url.Parts[0].Variables is [var name] ? name : null;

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

    /// <summary>The path and query as they go on the wire, so that a request need not parse a URL.</summary>
    /// <returns>Null when a placeholder stands anywhere else, such as in the host.</returns>
    public Template? CompilePathAndQuery()
    {
        if (Example is null)
        {
            return null;
        }

        // The constant text is escaped once, with a mark in each place. The values are escaped as they are filled in.
        var mark = $"place{UniqueIds.Full()}";
        var marked = Join(Base, string.Concat(Url.Parts.Select(part => part.Constant ?? mark)));
        var texts = marked?.PathAndQuery.Split(mark) ?? [];
        var places = Url.Parts.Where(part => part.Constant is null).ToList();
        if (texts.Length != places.Count + 1)
        {
            return null;
        }

        return Template.Join([texts[0], .. places.SelectMany((place, index) => new[] { place, texts[index + 1] })]);
    }

    /// <summary>
    /// Whether a variable sent the request to another origin than the plan's, which gets no credentials.
    /// </summary>
    public bool IsForeign(Uri uri) =>
        Example is null && Base is not null && (uri.Scheme, uri.Authority) != (Base.Scheme, Base.Authority);

    [GeneratedRegex(@"^\s*[A-Za-z][A-Za-z0-9+.-]*://")]
    private static partial Regex Scheme();
}
