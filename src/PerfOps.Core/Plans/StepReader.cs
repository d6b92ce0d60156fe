using System.Text;
using System.Text.Encodings.Web;
using System.Text.RegularExpressions;
using PerfOps.Documents;
using PerfOps.Text;

namespace PerfOps.Plans;

/// <summary>Reads one step into a request that is known to be sendable.</summary>
internal sealed partial class StepReader(Fields plan, Fields parameters, PlanText text)
{
    private const string ContentType = "Content-Type";

    private static readonly TimeSpan DefaultTimeout = TimeSpan.FromSeconds(30);

    private static readonly string[] Methods =
    [
        "GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS", "TRACE", "QUERY", "MERGE", "PURGE", "SEARCH",
        "REPORT", "PROPFIND", "PROPPATCH", "MKCOL", "COPY", "MOVE", "LOCK", "UNLOCK",
    ];

    private readonly UrlReader urls = new(parameters["BaseUri"] ?? plan["BaseUri"], text);

    /// <param name="fallbackBase">The base URL to use when none was stated.</param>
    public RequestStep Read(Fields step, Uri? fallbackBase = null)
    {
        var path = step.Required("Path");
        var uri = urls.Read(path, fallbackBase);
        var body = ReadBody(step);
        var method = step["Method"]?.Choice("method", Methods) ?? (body is null ? "GET" : "POST");
        var headers = ReadHeaders(step, uri);
        if (step["ContentType"] is { } contentType)
        {
            headers[ContentType] = HeaderValue(contentType);
        }

        if (body is not null)
        {
            headers.TryAdd(ContentType, body.ContentType);
        }

        var relative = UrlReader.Relative(Unexpanded(path));
        return new RequestStep
        {
            Name = step["Name"] is { } name ? PlanReader.ReadName(name) : DefaultName(method, relative),
            Method = method,
            Uri = uri,
            HasOwnOrigin = UrlReader.IsAbsolute(text.Expand(path)),
            Headers = headers,
            Body = body is null ? null : Encoding.UTF8.GetBytes(body.Text),
            ExpectStatus = [.. step["ExpectStatus"]?.Items().Select(item => (int)item.Whole(100, 599)) ?? []],
            Timeout = (parameters["Timeout"] ?? step["Timeout"] ?? plan["Timeout"])?.PositiveDuration() ?? DefaultTimeout,
            ThinkTime = step["ThinkTime"] is { } think ? ReadThinkTime(think) : default,
            Identity = Fingerprints.OfRequest(method, relative, body?.Unexpanded),
        };
    }

    private static string DefaultName(string method, string relative)
    {
        var path = Secrets.SafeUrl("/" + relative).Trim('/');
        var name = path.Length == 0 ? "root" : path.Equals("total", StringComparison.OrdinalIgnoreCase) ? "/" + path : path;
        return method == "GET" ? name : $"{method} {name}";
    }

    private static string Unexpanded(Field field) =>
        field.Node is ScalarNode { Kind: ScalarKind.Secret } ? Secrets.Mask : field.Text();

    private static ThinkTime ReadThinkTime(Field field)
    {
        var ends = field.Text().Split("..").Select(Durations.Parse).ToArray();
        return ends is [{ } shortest, ..] and [.., { } longest] && ends.Length <= 2 && shortest <= longest
            ? new ThinkTime(shortest, longest)
            : throw field.Error($"'{field.Text()}' is neither a duration nor a rising range such as 1s..3s.");
    }

    private BodyText? ReadBody(Fields step)
    {
        if (step["Body"] is not null && step["Json"] is { } both)
        {
            throw both.Error("give either Body or Json, not both.");
        }

        if ((step["Json"] ?? step["Body"]) is not { } body)
        {
            return null;
        }

        var looksLikeJson = body.Node is ScalarNode scalar && JsonStart().IsMatch(scalar.Text);
        if (body.Node is not ScalarNode || (step["Json"] is not null && !looksLikeJson))
        {
            var json = JsonBody.Write(body, field => text.Expand(field));
            return new BodyText(json, JsonBody.Write(body, Unexpanded, sortKeys: true), "application/json");
        }

        var raw = text.Expand(body, (value, _) => looksLikeJson ? JavaScriptEncoder.UnsafeRelaxedJsonEscaping.Encode(value) : value);
        return new BodyText(raw, Unexpanded(body), looksLikeJson ? "application/json" : "text/plain; charset=utf-8");
    }

    private Dictionary<string, string> ReadHeaders(Fields step, Uri uri)
    {
        var fields = new Dictionary<string, Field>(StringComparer.OrdinalIgnoreCase);
        foreach (var (entry, value) in new[] { plan, step, parameters }.SelectMany(level => level["Headers"]?.Entries() ?? []))
        {
            // The name is not quoted: one that is wrong is often a whole header, value and all.
            fields[entry.Key] = HeaderName().IsMatch(entry.Key)
                ? value
                : throw entry.At.Error("a header's name may hold only letters, digits and hyphens. Write Name = 'value'.");
        }

        var headers = fields.ToDictionary(pair => pair.Key, pair => HeaderValue(pair.Value), fields.Comparer);
        if (uri.UserInfo.Length > 0)
        {
            var pair = Uri.UnescapeDataString(uri.UserInfo) + (uri.UserInfo.Contains(':') ? "" : ":");
            headers.TryAdd("Authorization", "Basic " + Convert.ToBase64String(Encoding.UTF8.GetBytes(pair)));
        }

        foreach (var value in headers.Values)
        {
            text.KeepSecret(value);
            text.KeepSecret(value[(value.LastIndexOfAny([' ', '=']) + 1)..]);
        }

        return headers;
    }

    private string HeaderValue(Field field)
    {
        // A token read from a file often ends in a line break.
        var value = string.Join(", ", field.Items().Select(item => text.Expand(item).Trim()));
        return value.Any(letter => char.IsControl(letter) && letter != '\t')
            ? throw field.Error("a header's value cannot hold a line break or another control character.")
            : value;
    }

    [GeneratedRegex(@"^[A-Za-z0-9!#$%&'*+.^_`|~-]+\z")]
    private static partial Regex HeaderName();

    [GeneratedRegex(@"^\s*(\{\s*[""}]|\[)")]
    private static partial Regex JsonStart();

    private sealed record BodyText(string Text, string Unexpanded, string ContentType);
}
