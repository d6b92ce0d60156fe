using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using System.Web;
using PerfOps.Plans;
using PerfOps.Protocols.Http.Client;
using PerfOps.Templates;

namespace PerfOps.Protocols.Http;

/// <summary>The GraphQL operation that a request holds, which is known by the shape of its body or its query.</summary>
/// <param name="Name">Null when it has none, or when a variable supplies it.</param>
internal sealed partial record GraphQlOperation(string? Name, bool OnlyReads)
{
    private const string StandIn = "0";

    private static readonly string[] RequestKeys = ["query", "variables", "operationName", "extensions"];

    /// <returns>Null for any other request, such as a search whose JSON has a "query" too.</returns>
    public static GraphQlOperation? Find(RequestTemplate request)
    {
        if (request.Body is not { } body)
        {
            var query = HttpUtility.ParseQueryString(request.Address.Example?.Query ?? "");
            return
                query["query"] is { } text
                && text.Contains('{')
                && request.Address.Example!.AbsolutePath.Contains("graphql", StringComparison.OrdinalIgnoreCase)
                ? OfDocument(text, query["operationName"])
                : null;
        }

        if (body.ContentType.StartsWith("application/graphql", StringComparison.OrdinalIgnoreCase) && !IsJson(body))
        {
            return OfDocument(Encoding.UTF8.GetString(body.Render(new StandInContext(StandIn))), chosenName: null);
        }

        return IsJson(body) ? OfJson(body) : null;
    }

    private static bool IsJson(BodyTemplate body) =>
        body.ContentType.Contains("json", StringComparison.OrdinalIgnoreCase);

    private static GraphQlOperation? OfJson(BodyTemplate body)
    {
        try
        {
            var request = JsonNode.Parse(body.Render(new StandInContext(StandIn))) as JsonObject;
            if (request is null || !request.All(member => RequestKeys.Contains(member.Key)))
            {
                return null;
            }

            var chosenName =
                (request["operationName"] as JsonValue)?.ToString() is { } name && Identifier().IsMatch(name)
                    ? name
                    : null;
            var text = (request["query"] as JsonValue)?.ToString();
            if (text is not null and not StandIn)
            {
                return OfDocument(text, chosenName);
            }

            // A persisted query, or one from a feed, shows itself by the other keys.
            var isGraphQl =
                request.ContainsKey("operationName") || (text is not null && request["variables"] is not null);
            return isGraphQl ? new GraphQlOperation(chosenName, OnlyReads: false) : null;
        }
        catch (Exception error) when (error is JsonException or ArgumentException or InvalidOperationException)
        {
            return null;
        }
    }

    private static GraphQlOperation? OfDocument(string text, string? chosenName)
    {
        text = StringOrComment().Replace(text, " ").Trim();
        if (!DocumentStart().IsMatch(text))
        {
            return null;
        }

        var operations = Operation().Matches(text);
        var name = chosenName ?? operations.FirstOrDefault()?.Groups["name"].Value;
        var onlyReads = operations.All(operation => operation.Groups["kind"].Value == "query");
        return new GraphQlOperation(name is { Length: > 0 } && Identifier().IsMatch(name) ? name : null, onlyReads);
    }

    [GeneratedRegex(@"""(\\.|[^""\\])*""|#.*")]
    private static partial Regex StringOrComment();

    [GeneratedRegex(@"^((query|mutation|subscription|fragment)\b[^{]*)?\{\s*[A-Za-z_.]")]
    private static partial Regex DocumentStart();

    [GeneratedRegex(@"(^|\})\s*(?<kind>query|mutation|subscription)\b\s*(?<name>\w*)")]
    private static partial Regex Operation();

    [GeneratedRegex(@"^(?!total\z)[A-Za-z_]\w*\z", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Identifier();
}
