using System.Globalization;
using PerfOps.Conditions;
using PerfOps.Parsing;
using PerfOps.Plans;
using PerfOps.Plans.Readers;
using PerfOps.Protocols.Checks;
using PerfOps.Protocols.Http.Client;
using PerfOps.Results;
using PerfOps.Templates;
using PerfOps.Text;

namespace PerfOps.Protocols.Http;

/// <summary>Reads an HTTP step into a request that is known to be sendable.</summary>
internal sealed class HttpStepReader(PlanContext context)
{
    public static readonly ReplyKind Replies = new(
        "an HTTP reply",
        [PartSelector.Status, PartSelector.Body, PartSelector.Duration, PartSelector.Url],
        HasHeaders: true
    )
    {
        ReadStatus = status => status.Whole(100, 599).ToString(CultureInfo.InvariantCulture),
    };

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
        var headers = new HeaderReader(context, step, address, variables);
        var body = Diagnostics.Try(() => new BodyReader(context).Read(step, headers.StatedContentType));
        var method = Diagnostics.Try(() => step["Method"]?.Choice("method", Methods))
            ?? (body is null ? "GET" : "POST");
        var relative = UrlReader.Relative(TemplateReader.Written(path));
        var request = new RequestTemplate(method, address)
        {
            Headers = headers.WithThoseOf(body),
            OwnHeaders = headers.OwnNames,
            Body = body ?? headers.StatedEmptyBody,
            ExpectStatus =
            [
                .. (step["ExpectStatus"]?.Items() ?? []).Select(item =>
                    (int)Diagnostics.Try(() => item.Whole(100, 599))
                ),
            ],
        };
        context.RequireVariables(step.Owner, variables, request.Variables);
        request.Checks = new ReplyChecksReader(context, Replies).Read(step, variables);
        var identity = Fingerprints.OfRequest(method, relative, body?.Identity);
        return new HttpStep(DefaultName(method, relative), identity, request)
        {
            Polling = FlowReader.ReadPolling(step, Diagnostics),
        };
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
}
