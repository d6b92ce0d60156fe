using System.Globalization;
using System.Net;
using System.Text.RegularExpressions;
using PerfOps.Parsing;
using PerfOps.Plans;
using PerfOps.Scaffolding;
using PerfOps.Text;
using static PerfOps.Scaffolding.PlanDocumentBuilder;

namespace PerfOps.Formats.Plans.Har;

/// <summary>
/// Makes one journey of a browser's recording: the main site's pages and calls, with the pauses between them.
/// </summary>
internal sealed partial class HarConverter(MapNode root)
{
    private static readonly TimeSpan MinThinkTime = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan MaxThinkTime = TimeSpan.FromSeconds(30);

    private readonly SecretScrubber scrubber = new();
    private readonly HashSet<string> names = NoNames();
    private readonly List<string> notes = [];

    public static bool Recognises(MapNode document) => document.Dig("log", "entries") is ListNode;

    public PlanOutline Read()
    {
        var all = root.ItemsAt("log", "entries");
        Learn(all);
        var calls = all.Select(Call.Of)
            .OfType<Call>()
            .Where(call => !IsAsset(call))
            .OrderBy(call => call.Started)
            .ToList();
        var origin = calls.CountBy(call => call.Origin).OrderByDescending(group => group.Value).FirstOrDefault().Key
            ?? throw root.At.Error("the recording holds no request but those for scripts, styles and images.");
        calls.RemoveAll(call => call.Origin != origin);

        // A run follows redirects by itself.
        calls = [.. calls.Where((call, index) => index == 0 || calls[index - 1].RedirectsTo != call.Uri)];
        var steps = calls
            .Select((call, index) => Step(call, index + 1 < calls.Count ? calls[index + 1].Started - call.Ended : null))
            .ToList();
        notes.Insert(
            0,
            $"Kept {NumberFormat.Count(calls.Count)} of {NumberFormat.Plural(all.Count, "request")}: not assets, "
                + "other sites, failures or redirects' targets."
        );
        var baseUri = Key(
            "BaseUri",
            BaseFromEnvironment,
            $"Recorded against {origin}. Set PERF_TEST_URL, or give -BaseUri."
        );
        return new PlanOutline(
            [baseUri!],
            [Map(Key("Name", "journey"), Key("Steps", steps))],
            [.. notes.Distinct(), .. scrubber.Notes]
        );
    }

    private static bool IsAsset(Call call) =>
        call.Method is "OPTIONS" or "CONNECT"
        || call.Status is 0 or 101
        || (
            call.Method == "GET"
            && (
                AssetPath().IsMatch(call.Uri.AbsolutePath)
                || AssetType().IsMatch(call.Entry.TextAt("response", "content", "mimeType") ?? "")
            )
        );

    // A cookie or a token may turn up again in a URL or a body, under a harmless name.
    private void Learn(IReadOnlyList<DataNode> entries)
    {
        foreach (var message in entries.SelectMany(entry => new[] { entry.Dig("request"), entry.Dig("response") }))
        {
            var secretHeaders = message
                .ItemsAt("headers")
                .Where(header => Secrets.IsSecretName(header.TextAt("name") ?? ""));
            foreach (var pair in message.ItemsAt("cookies").Concat(secretHeaders))
            {
                var parts = (pair.TextAt("value") ?? "").Split([' ', ';', '=']);
                foreach (var value in parts.Where(part => part.Any(char.IsDigit)))
                {
                    scrubber.Learn(pair.TextAt("name") ?? "cookie", value);
                }
            }
        }
    }

    private MapEntry? FormField(IGrouping<string, string?> field)
    {
        var values = field.Select(value => scrubber.Value(field.Key, WebUtility.UrlDecode(value ?? ""))).ToList();
        return values.Count == 1 ? Key(field.Key, values[0]) : Key(field.Key, values);
    }

    private MapNode Step(Call call, TimeSpan? pause)
    {
        var path = scrubber.PathAndQuery(call.Uri);
        var name = path.Split('?')[0].Trim('/') is { Length: > 0 } trimmed ? trimmed : "root";
        var think =
            pause >= MinThinkTime
                ? TimeSpan.FromSeconds(Math.Round(Math.Min(pause.Value.TotalSeconds, MaxThinkTime.TotalSeconds), 1))
                : (TimeSpan?)null;
        return Map([
            Key("Name", Unique(call.Method == "GET" ? name : $"{call.Method} {name}", names)),
            Key("Method", call.Method == "GET" ? null : call.Method),
            Key("Path", path),
            Key(
                "Headers",
                MapOrNull(
                    call.Entry.ItemsAt("request", "headers")
                        .DistinctBy(header => header.TextAt("name")?.ToUpperInvariant())
                        .Select(Header)
                )
            ),
            Body(call.Entry.Dig("request", "postData")),
            Key("ExpectStatus", call.Status >= 400 ? call.Status : null),
            Key("ThinkTime", think is { } length ? Durations.Format(length) : null),
        ]);
    }

    // Cookies come from the run's own log-in, and the browser's other headers do not change what the server does.
    private MapEntry? Header(DataNode header) =>
        (header.TextAt("name") ?? "", header.TextAt("value") ?? "") switch
        {
            var (name, value) when name.Equals("Authorization", StringComparison.OrdinalIgnoreCase) => Key(
                name,
                (value.Split(' ') is ["Bearer" or "Basic", _] parts ? parts[0] + " " : "")
                    + scrubber.Placeholder("TOKEN")
            ),
            var (name, value)
                when name.Equals("Accept", StringComparison.OrdinalIgnoreCase)
                    && value.Contains("json", StringComparison.Ordinal) => Key(name, value),
            var (name, _)
                when !name.StartsWith(':')
                    && !name.Equals("Cookie", StringComparison.OrdinalIgnoreCase)
                    && Secrets.IsSecretName(name) => Key(name, scrubber.Placeholder(name)),
            _ => null,
        };

    private MapEntry? Body(DataNode? posted)
    {
        var type = posted.TextAt("mimeType") ?? "";
        var text = posted.TextAt("text") ?? "";
        if (type.Contains("urlencoded", StringComparison.OrdinalIgnoreCase))
        {
            var pairs =
                text.Length > 0
                    ? text.Split('&')
                        .Select(pair => pair.Split('=', 2))
                        .Select(pair => (Name: pair[0], Value: pair.ElementAtOrDefault(1)))
                    : posted
                        .ItemsAt("params")
                        .Select(pair => (Name: pair.TextAt("name") ?? "", Value: pair.TextAt("value")));
            var fields = pairs.GroupBy(
                pair => WebUtility.UrlDecode(pair.Name),
                pair => pair.Value,
                StringComparer.OrdinalIgnoreCase
            );
            return Key("Form", Map(fields.Select(FormField)));
        }

        if (new DiagnosticBag().Try(() => JsonParser.Parse(text, "")) is (MapNode or ListNode) and var json)
        {
            return Key("Json", scrubber.Data(json));
        }

        if (text.Length > 0 || posted.ItemsAt("params").Count > 0)
        {
            notes.Add(
                "A body that is neither JSON nor a form was left out, since secrets in it cannot be told. "
                    + "Add it with Body, File or Multipart."
            );
        }

        return null;
    }

    [GeneratedRegex(
        @"\.(m?js|css|map|png|jpe?g|gif|svg|ico|webp|avif|woff2?|ttf|otf|mp4|webm|wasm)$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex AssetPath();

    [GeneratedRegex("^(image|font|video|audio)/|css|javascript")]
    private static partial Regex AssetType();

    private sealed record Call(DataNode Entry, string Method, Uri Uri, int? Status, DateTimeOffset? Started)
    {
        public string Origin => UrlTemplate.Of(Uri).Origin!;

        public DateTimeOffset? Ended =>
            Started + TimeSpan.FromMilliseconds(Math.Clamp((Entry.Dig("time") as ScalarNode)?.Number ?? 0, 0, 1e7));

        public Uri? RedirectsTo =>
            Entry.TextAt("response", "redirectURL") is { Length: > 0 } target
            && Uri.TryCreate(Uri, target, out var next)
                ? next
                : null;

        public static Call? Of(DataNode entry)
        {
            if (UrlTemplate.Join(null, entry.TextAt("request", "url") ?? "") is not { } uri)
            {
                return null;
            }

            return new Call(
                entry,
                entry.TextAt("request", "method")?.ToUpperInvariant() ?? "GET",
                uri,
                (int?)(entry.Dig("response", "status") as ScalarNode)?.Number,
                DateTimeOffset.TryParse(entry.TextAt("startedDateTime"), CultureInfo.InvariantCulture, out var started)
                    ? started
                    : null
            );
        }
    }
}
