using System.Text.RegularExpressions;
using PerfOps.Documents;
using PerfOps.Templates;
using PerfOps.Text;

namespace PerfOps.Plans;

/// <summary>Reads an HTTP step into a request that is known to be sendable.</summary>
internal sealed partial class RequestReader(PlanContext context, Connection connection, bool isInspection)
{
    private const string ContentType = "Content-Type";
    private const string Authorization = "Authorization";

    private static readonly string[] Methods =
    [
        "GET",
        "HEAD",
        "POST",
        "PUT",
        "PATCH",
        "DELETE",
        "OPTIONS",
        "TRACE",
        "QUERY",
        "MERGE",
        "PURGE",
        "SEARCH",
        "REPORT",
        "PROPFIND",
        "PROPPATCH",
        "MKCOL",
        "COPY",
        "MOVE",
        "LOCK",
        "UNLOCK",
    ];

    private Problems Problems => context.Problems;

    /// <param name="fallbackBase">The base URL to use when none was stated.</param>
    public RequestStep Read(Fields step, VariableLedger ledger, Uri? fallbackBase = null)
    {
        var path = step.Required("Path");
        var address = Problems.Try(() => context.Urls.Read(path, fallbackBase)) ?? new Address("", null, null);
        var headers = ReadHeaders(step, address, ledger);
        var body = Problems.Try(() =>
            new BodyReader(context).Read(step, headers.GetValueOrDefault(ContentType)?.Constant)
        );
        if (body is not null)
        {
            headers.TryAdd(ContentType, body.ContentType);
        }

        var method = Problems.Try(() => step["Method"]?.Choice("method", Methods)) ?? (body is null ? "GET" : "POST");
        var relative = UrlReader.Relative(TemplateReader.Written(path));
        var probes = new ProbeReader(context);
        var request = new RequestStep(
            DefaultName(method, relative),
            Fingerprints.OfRequest(method, relative, body?.Identity),
            method,
            address
        )
        {
            Headers = headers,
            Body = body,
            ExpectStatus =
            [
                .. (step["ExpectStatus"]?.Items() ?? []).Select(item => (int)Problems.Try(() => item.Whole(100, 599))),
            ],
            Expectations = probes.Expectations(step),
            Extractions = probes.Extractions(step),
        };
        CheckVariables(step, request, ledger);
        return request;
    }

    private static string DefaultName(string method, string relative)
    {
        var path = Secrets.SafeUrl("/" + relative).Trim('/');
        var name =
            path.Length == 0 ? "root"
            : path.Equals("total", StringComparison.OrdinalIgnoreCase) ? "/" + path
            : path;
        return method == "GET" ? name : $"{method} {name}";
    }

    // In a run such a request is a counted failure, and the warning says why before the first one.
    private void CheckVariables(Fields step, RequestStep request, VariableLedger ledger)
    {
        var used = request
            .Headers.Values.Append(request.Address.Url)
            .Concat(request.Expectations.Select(expectation => expectation.Value))
            .SelectMany(template => template?.Variables ?? [])
            .Concat(request.Body?.Variables ?? []);
        foreach (var error in ledger.Unresolved(used).Select(step.Owner.Error))
        {
            if (isInspection)
            {
                Problems.Add(error);
            }
            else
            {
                Problems.Warn(error.Message);
            }
        }

        ledger.Add((step["Extract"]?.Node as MapNode)?.Entries.Select(entry => entry.Key) ?? []);
    }

    private Dictionary<string, Template> ReadHeaders(Fields step, Address address, VariableLedger ledger)
    {
        var fields = new Dictionary<string, (Field Value, bool IsOwn)>(StringComparer.OrdinalIgnoreCase);
        foreach (var level in new[] { context.Plan, step, context.Parameters })
        {
            foreach (
                var (name, value) in Problems.EachEntry(level["Headers"], (entry, value) =>
                    Tuple.Create(ReadName(entry), value)
                )
            )
            {
                fields[name] = (value, level == step);
            }
        }

        if (step["ContentType"] is { } contentType)
        {
            fields[ContentType] = (contentType, true);
        }

        var headers = new Dictionary<string, Template>(StringComparer.OrdinalIgnoreCase);
        foreach (var (name, (field, isOwn)) in fields)
        {
            if (Problems.Try(() => ReadValue(field)) is { } value && (isOwn || !ledger.IsPremature(value)))
            {
                headers[name] = value;
            }
        }

        if (connection.Authorization is { } stated && !ledger.IsPremature(stated))
        {
            headers.TryAdd(Authorization, stated);
        }

        if ((address.Example ?? address.Base)?.UserInfo is { Length: > 0 } user)
        {
            headers.TryAdd(
                Authorization,
                ConnectionReader.Basic(Uri.UnescapeDataString(user) + (user.Contains(':') ? "" : ":"))
            );
        }

        foreach (var value in headers.Values.Select(template => template.Constant).OfType<string>())
        {
            context.Templates.KeepSecret(value);
            context.Templates.KeepSecret(value[(value.LastIndexOfAny([' ', '=']) + 1)..]);
        }

        return headers;
    }

    // The name is not quoted: one that is wrong is often a whole header, value and all.
    private static string ReadName(MapEntry entry) =>
        HeaderName().IsMatch(entry.Key)
            ? entry.Key
            : throw entry.At.Error("a header's name may hold only letters, digits and hyphens. Write Name = 'value'.");

    private Template ReadValue(Field field) =>
        Template.Join(
            field.Items().SelectMany(item => new[] { ", ", context.Templates.ReadWhole(item, Escapes.Header) }).Skip(1)
        );

    [GeneratedRegex(@"^[A-Za-z0-9!#$%&'*+.^_`|~-]+\z")]
    private static partial Regex HeaderName();
}
