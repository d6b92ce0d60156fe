using PerfOps.Parsing;
using PerfOps.Plans.Readers;
using PerfOps.Scaffolding;
using PerfOps.Text;
using static PerfOps.Scaffolding.PlanDocumentBuilder;

namespace PerfOps.Formats.Plans.OpenApi;

/// <summary>Makes a scenario of each operation in an OpenAPI document.</summary>
internal sealed class OpenApiConverter(MapNode root, bool includeWrites)
{
    private static readonly string[] Reads = ["get", "head"];
    private static readonly string[] Writes = ["post", "put", "patch", "delete"];

    private readonly OpenApiDocument document = new(root);
    private readonly SecretScrubber scrubber = new();
    private readonly HashSet<string> names = NoNames();

    public static bool Recognises(MapNode document) => (document["openapi"] ?? document["swagger"]) is not null;

    public PlanOutline Read()
    {
        var operations = (
            from path in root.EntriesAt("paths")
            where path.Key.StartsWith('/')
            let item = document.Resolve(path.Value)
            from operation in item.EntriesAt()
            where Reads.Contains(operation.Key) || Writes.Contains(operation.Key)
            select (Path: path.Key, Item: item, Operation: operation)
        ).ToList();
        var scenarios = operations
            .Where(one => includeWrites || Reads.Contains(one.Operation.Key))
            .Select(one => Scenario(one.Path, one.Item, one.Operation))
            .ToList();
        var left = operations.Count - scenarios.Count;
        if (scenarios.Count == 0)
        {
            throw root.At.Error(
                left > 0
                    ? "every operation changes data. Give -IncludeWrites to use them."
                    : "the document has no operations."
            );
        }

        // The document's own server is often production, so it is never the default.
        var settings = Map([
            Key("BaseUri", BaseFromEnvironment, "Set PERF_TEST_URL, or give -BaseUri: the host alone, with no path."),
            .. Security(),
        ]);
        string[] notes =
            left == 0
                ? []
                :
                [
                    $"Left out {NumberFormat.Plural(left, "operation")} that would change data; -IncludeWrites adds "
                        + "them.",
                ];
        return new PlanOutline(settings.Entries, scenarios, [.. notes, .. scrubber.Notes]);
    }

    private string BasePath()
    {
        var server = root.ItemsAt("servers") is [var first, ..] ? first : null;
        var url = server
            .EntriesAt("variables")
            .Aggregate(server.TextAt("url") ?? root.TextAt("basePath") ?? "", (text, variable) =>
                text.Replace($"{{{variable.Key}}}", variable.Value.TextAt("default"), StringComparison.Ordinal)
            );
        return ("/" + UrlReader.Relative(url.StartsWith("//", StringComparison.Ordinal) ? "http:" + url : url)).TrimEnd(
            '/'
        );
    }

    private MapNode Scenario(string path, DataNode? item, MapEntry operation)
    {
        var method = operation.Key.ToUpperInvariant();
        var parameters = operation
            .Value.ItemsAt("parameters")
            .Concat(item.ItemsAt("parameters"))
            .Select(document.Resolve)
            .DistinctBy(parameter => (parameter.TextAt("in"), parameter.TextAt("name")))
            .Where(parameter =>
                parameter.TextAt("name") is not null
                && (parameter.TextAt("required") == "true" || parameter.TextAt("in") is "path" or "body")
            )
            .ToLookup(
                parameter => parameter.TextAt("in"),
                parameter => (Name: parameter.TextAt("name")!, Node: parameter)
            );
        var guessed = parameters["path"]
            .Concat(parameters["query"])
            .Where(parameter => Stated(parameter.Node) is null)
            .Select(parameter => parameter.Name)
            .ToList();
        var url = parameters["path"]
            .Aggregate(path, (text, parameter) =>
                text.Replace($"{{{parameter.Name}}}", InUrl(parameter), StringComparison.Ordinal)
            );
        var query = string.Join(
            '&',
            parameters["query"].Select(parameter => $"{Uri.EscapeDataString(parameter.Name)}={InUrl(parameter)}")
        );
        var content = document.Resolve(operation.Value.Dig("requestBody")).EntriesAt("content");
        var json = content.FirstOrDefault(type => type.Key.Contains("json", StringComparison.OrdinalIgnoreCase))?.Value
            ?? parameters["body"].FirstOrDefault().Node;
        var form = content
            .FirstOrDefault(type => type.Key.EndsWith("urlencoded", StringComparison.OrdinalIgnoreCase))
            ?.Value;
        var step = Map(
            Key("Method", method == "GET" ? null : method),
            Key(
                "Path",
                BasePath() + url + (query.Length == 0 ? "" : "?" + query),
                guessed.Count == 0 ? null : $"Made up, so put in real values: {string.Join(", ", guessed)}."
            ),
            Key("Headers", MapOrNull(parameters["header"].Select(parameter => Key(parameter.Name, Value(parameter))))),
            Key("Json", json is null ? null : Body(json)),
            Key("Form", json is null && form is not null ? Body(form) as MapNode : null)
        );
        var name = Unique(operation.Value.TextAt("operationId") ?? $"{method} {path}", names);
        return Map(Key("Name", name, operation.Value.TextAt("summary")), Key("Steps", new[] { step }));
    }

    private DataNode? Stated(DataNode? holder) => document.Stated(holder) ?? document.Stated(holder.Dig("schema"));

    private DataNode Body(DataNode media) =>
        document.Stated(media) is { } stated ? OpenApiDocument.Literal(stated) : document.Example(media.Dig("schema"));

    private string Value((string Name, DataNode? Node) parameter)
    {
        var value = document.Stated(parameter.Node) ?? document.Example(parameter.Node.Dig("schema") ?? parameter.Node);
        return Secrets.IsSecretName(parameter.Name)
            ? scrubber.Placeholder(parameter.Name)
            : (value is ListNode { Items: [var first, ..] } ? first : value).TextAt() ?? "1";
    }

    private string InUrl((string Name, DataNode? Node) parameter)
    {
        var value = Value(parameter);
        var isTemplate = value.StartsWith("{{", StringComparison.Ordinal);
        return isTemplate ? value : Uri.EscapeDataString(value);
    }

    private IEnumerable<MapEntry?> Security()
    {
        var uses = root.EntriesAt("paths")
            .SelectMany(path => path.Value.EntriesAt())
            .Select(operation => operation.Value)
            .Prepend(root);
        var name = uses.SelectMany(holder => holder.ItemsAt("security"))
            .SelectMany(requirement => requirement.EntriesAt())
            .FirstOrDefault()
            ?.Key
            ?? "";
        var scheme = document.Resolve(
            root.Dig("components", "securitySchemes", name) ?? root.Dig("securityDefinitions", name)
        );
        return (
            scheme.TextAt("type"),
            scheme.TextAt("scheme")?.ToUpperInvariant(),
            scheme.TextAt("in"),
            scheme.TextAt("name")
        ) switch
        {
            (null, _, _, _) => [],
            ("apiKey", _, "header", { } header) => [Key("Headers", Map(Key(header, scrubber.Placeholder("API_KEY"))))],
            ("apiKey", _, "cookie", { } cookie) =>
            [
                Key("Headers", Map(Key("Cookie", $"{cookie}={scrubber.Placeholder("API_KEY")}"))),
            ],
            ("apiKey", _, _, var key) =>
            [
                Key("Headers", Map(), $"The API wants its key in the query. End the base URL in ?{key}=..."),
            ],
            ("basic", _, _, _) or (_, "BASIC", _, _) =>
            [
                Key(
                    "Auth",
                    Map(Key("User", scrubber.Placeholder("USER")), Key("Password", scrubber.Placeholder("PASSWORD")))
                ),
            ],
            _ => [Key("Auth", Map(Key("Bearer", scrubber.Placeholder("TOKEN"))))],
        };
    }
}
