using System.Text.RegularExpressions;
using PerfOps.Parsing;
using PerfOps.Templates;
using PerfOps.Text;

namespace PerfOps.Plans.Readers;

/// <summary>Turns a path or a full URL into the address of a request.</summary>
internal sealed partial class UrlReader
{
    public const string BaseVariable = "PERF_TEST_URL";

    private readonly TemplateReader templates;
    private readonly Lazy<Uri?> baseUri;
    private readonly bool isBaseStated;

    /// <param name="whenNoBase">Stands in for a missing base URL; null to refuse a path that needs one.</param>
    public UrlReader(Field? baseField, TemplateReader templates, Func<Uri>? whenNoBase)
    {
        this.templates = templates;
        isBaseStated = baseField is not null;
        if (baseField is null && templates.Variable(BaseVariable) is { } fallback)
        {
            baseField = new Field(new ScalarNode(new Location(BaseVariable), ScalarKind.Text, fallback), "");
        }

        baseUri = new(() =>
            baseField is null ? whenNoBase?.Invoke() : ReadFixed(baseField, WithHttpScheme(ReadTemplate(baseField)))
        );
    }

    /// <summary>Whether text with no scheme is meant as a URL all the same: a path, or a host and port.</summary>
    public static bool LooksLikeUrl(string text) => text.StartsWith('/') || HostAndPort().IsMatch(text);

    /// <summary>The path and query as written, without an origin.</summary>
    public static string Relative(string url) => Origin().Replace(url.Trim(), "").TrimStart('/');

    /// <summary>A full URL that is known before the run.</summary>
    public Uri ReadFixed(Field field) => ReadFixed(field, ReadTemplate(field));

    /// <param name="fallbackBase">The base URL to use when none was stated.</param>
    public UrlTemplate Read(Field field, Uri? fallbackBase = null) => Read(field, ReadTemplate(field), fallbackBase);

    /// <summary>For a protocol on top of HTTP, whose addresses may have schemes of their own, such as ws://.</summary>
    public UrlTemplate ReadAnyScheme(Field field) =>
        Read(field, WithHttpScheme(ReadTemplate(field)), fallbackBase: null);

    private static Template WithHttpScheme(Template url) =>
        Template.Join([
            url.Parts[0].Select(start => OwnScheme().Replace(start, "http${tls}://")),
            .. url.Parts.Skip(1),
        ]);

    private UrlTemplate Read(Field field, Template template, Uri? fallbackBase)
    {
        var example = template.Render(new StandInContext("1")).Trim();
        if (UrlTemplate.IsAbsolute(example))
        {
            return new UrlTemplate(template, null, Parse(field, null, example));
        }

        if (HostAndPort().IsMatch(example))
        {
            throw field.Error($"'{Secrets.SafeUrl(example)}' has no scheme. Start it with http:// or https://.");
        }

        var root = (isBaseStated ? null : fallbackBase) ?? baseUri.Value;
        if (template.Constant is null && field.Text().TrimStart().StartsWith("{{", StringComparison.Ordinal))
        {
            return new UrlTemplate(template, root, null);
        }

        if (root is null)
        {
            throw field.Error(
                $"'{Secrets.SafeUrl(example)}' needs a base URL. Give -BaseUri, set BaseUri in the plan, "
                    + $"or set {BaseVariable}."
            );
        }

        return new UrlTemplate(template, root, Parse(field, root, example));
    }

    private Uri ReadFixed(Field field, Template url) =>
        Parse(field, null, url.Constant ?? throw field.Error("only {{env.NAME}} can be filled in here."));

    // A placeholder at the very start, or for the host, stands as it is. Anywhere else it is one segment or one value.
    private Template ReadTemplate(Field field) => templates.Read(field, index =>
        {
            var url = field.Text();
            var originEnd = Origin().Match(url).Length;

            if (index == 0 || (index < originEnd && !url.AsSpan(index..originEnd).Contains('@')))
            {
                return Escapes.None;
            }

            return index < originEnd || url.AsSpan(0, index).Contains('?') ? Escapes.Url : Escapes.PathSegment;
        });

    private Uri Parse(Field field, Uri? root, string url)
    {
        var shown = field.Node is ScalarNode { Kind: ScalarKind.Secret } ? Secrets.Mask : Secrets.SafeUrl(url);
        var uri = UrlTemplate.Join(root, url) ?? throw field.Error($"'{shown}' is not an http:// or https:// URL.");
        foreach (var pair in uri.Query.TrimStart('?').Split('&').Select(pair => pair.Split('=', 2)))
        {
            templates.KeepIfSecret(pair.Length == 2 ? pair[0] : "", pair[^1]);
        }

        // A user with no password is a token.
        templates.KeepSecret(uri.UserInfo.TrimEnd(':').Split(':', 2)[^1]);
        return uri;
    }

    [GeneratedRegex(@"^\s*([A-Za-z][A-Za-z0-9+.-]*://[^/?#]*|\{\{\s*env\.[^}]*\}\}(?=/))")]
    private static partial Regex Origin();

    [GeneratedRegex(@"^\s*(ws|grpc)(?<tls>s?)://", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex OwnScheme();

    [GeneratedRegex(@"^([^/]*@)?[\w.-]+:[0-9]+(/|$)")]
    private static partial Regex HostAndPort();
}
