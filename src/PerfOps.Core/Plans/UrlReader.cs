using System.Text.RegularExpressions;
using PerfOps.Documents;
using PerfOps.Text;

namespace PerfOps.Plans;

/// <summary>Turns a path or a full URL into the address of a request.</summary>
internal sealed partial class UrlReader
{
    public const string BaseVariable = "PERF_TEST_URL";

    private readonly PlanText text;
    private readonly Lazy<Uri?> baseUri;
    private readonly bool isBaseStated;

    public UrlReader(Field? baseField, PlanText text)
    {
        this.text = text;
        isBaseStated = baseField is not null;
        if (baseField is null && text.Variable(BaseVariable) is { } fallback)
        {
            baseField = new Field(new ScalarNode(new Location(BaseVariable), ScalarKind.Text, fallback), "");
        }

        baseUri = new(() => baseField is null ? null : Parse(baseField, Expand(baseField)));
    }

    public static bool IsAbsolute(string url) => Scheme().IsMatch(url);

    /// <summary>Whether text with no scheme is meant as a URL all the same: a path, or a host and port.</summary>
    public static bool LooksLikeUrl(string text) => text.StartsWith('/') || HostAndPort().IsMatch(text);

    /// <summary>The path and query as written, without an origin.</summary>
    public static string Relative(string url) => Origin().Replace(url.Trim(), "").TrimStart('/');

    public Uri Read(Field field, Uri? fallbackBase)
    {
        var url = Expand(field);
        if (IsAbsolute(url))
        {
            return Parse(field, url);
        }

        if (HostAndPort().IsMatch(url))
        {
            throw field.Error($"'{Secrets.SafeUrl(url)}' has no scheme. Start it with http:// or https://.");
        }

        var root = (isBaseStated ? null : fallbackBase) ?? baseUri.Value ?? throw field.Error(
            $"'{Secrets.SafeUrl(url)}' needs a base URL. Give -BaseUri, set BaseUri in the plan, or set {BaseVariable}.");

        // The base's own path and query are kept, so that a service behind a prefix or a key works.
        var joined = root.GetLeftPart(UriPartial.Path);
        joined = url.Length == 0 ? joined : $"{joined.TrimEnd('/')}/{url.TrimStart('/')}";
        var query = root.Query.Length == 0 ? "" : (url.Contains('?') ? "&" : "?") + root.Query[1..];
        return Parse(field, joined + query);
    }

    // A variable at the very start stands for an origin; anywhere else it is one segment or one value.
    private string Expand(Field field) =>
        text.Expand(field, (value, index) => InOrigin(field.Text(), index) ? value : Uri.EscapeDataString(value)).Trim();

    private static bool InOrigin(string url, int index) =>
        index == 0 || (index < Origin().Match(url).Length && !url.AsSpan(index, Origin().Match(url).Length - index).Contains('@'));

    private Uri Parse(Field field, string url)
    {
        if (!IsAbsolute(url) || !Uri.TryCreate(url, UriKind.Absolute, out var uri) || uri.Scheme is not ("http" or "https"))
        {
            var shown = field.Node is ScalarNode { Kind: ScalarKind.Secret } ? Secrets.Mask : Secrets.SafeUrl(url);
            throw field.Error($"'{shown}' is not an http:// or https:// URL.");
        }

        var values = uri.Query.TrimStart('?').Split('&').Select(pair => pair[(pair.IndexOf('=') + 1)..]);
        foreach (var secret in values.Concat(uri.UserInfo.Split(':')))
        {
            text.KeepSecret(secret);
        }

        return uri;
    }

    [GeneratedRegex(@"^\s*[A-Za-z][A-Za-z0-9+.-]*://")]
    private static partial Regex Scheme();

    [GeneratedRegex(@"^\s*([A-Za-z][A-Za-z0-9+.-]*://[^/?#]*|\{\{\s*env\.[^}]*\}\}(?=/))")]
    private static partial Regex Origin();

    [GeneratedRegex(@"^([^/]*@)?[\w.-]+:[0-9]+(/|$)")]
    private static partial Regex HostAndPort();
}
