using System.Globalization;
using PerfOps.Conditions;
using PerfOps.Parsing;
using PerfOps.Plans;
using PerfOps.Plans.Readers;
using PerfOps.Protocols.Http.Client;
using PerfOps.Results;
using PerfOps.Templates;
using PerfOps.Text;

namespace PerfOps.Protocols.Http;

/// <summary>Reads the HTTP request of a step, into one that is known to be sendable.</summary>
/// <param name="path">The step's key that holds the address.</param>
internal sealed class RequestReader(PlanContext context, Fields step, Field path)
{
    /// <summary>The keys that describe a request, apart from its address.</summary>
    public static readonly string[] Keys =
    [
        "Method",
        "Headers",
        "Body",
        "Json",
        "Form",
        "Multipart",
        "File",
        "ContentType",
        "ExpectStatus",
    ];

    public static readonly ReplyKind Replies = new(
        "an HTTP reply",
        [PartSelector.Status, PartSelector.Body, PartSelector.Duration, PartSelector.Url],
        HasHeaders: true
    )
    {
        HasCookies = true,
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

    /// <summary>The path and query as written, without an origin.</summary>
    private string Relative => UrlReader.Relative(TemplateReader.Written(path));

    /// <param name="readAddress">Null to read it as a path or an http URL.</param>
    public RequestTemplate Read(VariableScope variables, Func<UrlTemplate>? readAddress = null)
    {
        var address = Diagnostics.Try(readAddress ?? (() => context.Urls.Read(path)))
            ?? new UrlTemplate("", null, null);
        var headers = new HeaderReader(context, step, address, variables);
        var body = Diagnostics.Try(() => new BodyReader(context).Read(step, headers.StatedContentType));
        var method = Diagnostics.Try(() => step["Method"]?.Choice("method", Methods))
            ?? (body is null ? "GET" : "POST");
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
        return request;
    }

    /// <param name="verb">A method, or a word for another protocol.</param>
    public string Identity(string verb, BodyTemplate? body) => Fingerprints.OfRequest(verb, Relative, body?.Identity);

    /// <summary>The path, after the method unless that is GET.</summary>
    public string DefaultName(string method)
    {
        var name = Secrets.SafeUrl("/" + PlaceholderSyntax.WithoutKeys(Relative)).Trim('/');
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
