using System.Text.RegularExpressions;
using PerfOps.Parsing;
using PerfOps.Plans;
using PerfOps.Plans.Readers;
using PerfOps.Protocols.Http.Client;
using PerfOps.Results;
using PerfOps.Templates;
using PerfOps.Text;

namespace PerfOps.Protocols.Http;

/// <summary>Reads an HTTP step into a request that is known to be sendable.</summary>
internal sealed partial class HttpStepReader(PlanContext context)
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

    private DiagnosticBag Diagnostics => context.Diagnostics;

    /// <param name="fallbackBase">The base URL to use when none was stated.</param>
    public HttpStep Read(Fields step, VariableScope variables, Uri? fallbackBase = null)
    {
        var path = step.Required("Path");
        var address = Diagnostics.Try(() => context.Urls.Read(path, fallbackBase)) ?? new UrlTemplate("", null, null);
        var headers = ReadHeaders(step, address, variables);
        var body = Diagnostics.Try(() =>
            new BodyReader(context).Read(step, headers.GetValueOrDefault(ContentType)?.Constant)
        );
        if (body is not null)
        {
            headers.TryAdd(ContentType, body.ContentType);
        }

        var method = Diagnostics.Try(() => step["Method"]?.Choice("method", Methods))
            ?? (body is null ? "GET" : "POST");
        var relative = UrlReader.Relative(TemplateReader.Written(path));
        var selectors = new ResponseSelectorReader(context);
        var request = new RequestTemplate(method, address)
        {
            Headers = headers,
            Body = body,
            ExpectStatus =
            [
                .. (step["ExpectStatus"]?.Items() ?? []).Select(item =>
                    (int)Diagnostics.Try(() => item.Whole(100, 599))
                ),
            ],
            Expectations = selectors.Expectations(step),
            Extractions = selectors.Extractions(step),
        };
        CheckVariables(step, request, variables);
        var identity = Fingerprints.OfRequest(method, relative, body?.Identity);
        return new HttpStep(DefaultName(method, relative), identity, request);
    }

    private static string DefaultName(string method, string relative)
    {
        var name = Secrets.SafeUrl("/" + relative).Trim('/');
        if (name.Length == 0)
        {
            name = "root";
        }
        else if (name.Equals(SeriesSummary.TotalName, StringComparison.OrdinalIgnoreCase))
        {
            // That name stands for all series together.
            name = "/" + name;
        }

        return method == "GET" ? name : $"{method} {name}";
    }

    // In a run such a request is a counted failure, and the warning says why before the first one.
    private void CheckVariables(Fields step, RequestTemplate request, VariableScope variables)
    {
        var used = request
            .Headers.Values.Append(request.Address.Url)
            .Concat(request.Expectations.Select(expectation => expectation.Value))
            .SelectMany(template => template?.Variables ?? [])
            .Concat(request.Body?.Variables ?? []);
        foreach (var error in variables.Unresolved(used).Select(step.Owner.Error))
        {
            if (context.IsInspection)
            {
                Diagnostics.Add(error);
            }
            else
            {
                Diagnostics.Warn(error.Message);
            }
        }

        variables.Add((step["Extract"]?.Node as MapNode)?.Entries.Select(entry => entry.Key) ?? []);
    }

    private Dictionary<string, Template> ReadHeaders(Fields step, UrlTemplate address, VariableScope variables)
    {
        var fields = new Dictionary<string, (Field Value, bool IsOwn)>(StringComparer.OrdinalIgnoreCase);
        foreach (var level in new[] { context.Plan, step, context.Parameters })
        {
            foreach (
                var (name, value) in Diagnostics.EachEntry(level["Headers"], (entry, value) =>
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
            if (Diagnostics.Try(() => ReadValue(field)) is { } value && (isOwn || !variables.IsPremature(value)))
            {
                headers[name] = value;
            }
        }

        if (context.Connection.Authorization is { } stated && !variables.IsPremature(stated))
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
    private static string ReadName(MapEntry entry)
    {
        if (!HeaderName().IsMatch(entry.Key))
        {
            throw entry.At.Error("a header's name may hold only letters, digits and hyphens. Write Name = 'value'.");
        }

        return entry.Key;
    }

    private Template ReadValue(Field field) =>
        Template.Join(
            field.Items().SelectMany(item => new[] { ", ", context.Templates.ReadWhole(item, Escapes.Header) }).Skip(1)
        );

    [GeneratedRegex(@"^[A-Za-z0-9!#$%&'*+.^_`|~-]+\z")]
    private static partial Regex HeaderName();
}
