using PerfOps.Parsing;
using PerfOps.Plans;
using PerfOps.Plans.Readers;
using PerfOps.Protocols.Http.Client;
using PerfOps.Results;
using PerfOps.Templates;
using PerfOps.Text;

namespace PerfOps.Protocols.Http;

/// <summary>Reads an HTTP step into a request that is known to be sendable.</summary>
internal sealed class HttpStepReader(PlanContext context)
{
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
        var selectors = new ResponseSelectorReader(context);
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
            Expectations = [.. selectors.Expectations(step)],
            Extractions = [.. selectors.Extractions(step)],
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
            .Concat(request.Body?.Variables ?? [])
            .Concat(request.Expectations.SelectMany(expectation => expectation.Selector.Variables));
        var extracted = (step["Extract"]?.Node as MapNode)?.Entries.Select(entry => entry.Key).ToList() ?? [];

        // One extraction may use what another of the same step has found.
        used = used.Concat(request.Extractions.SelectMany(one => one.Selector.Variables).Except(extracted));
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

        variables.Add(extracted);
    }
}
