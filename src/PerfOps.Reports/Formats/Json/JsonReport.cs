using System.Reflection;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using PerfOps.Reports.Model;
using PerfOps.Results;

namespace PerfOps.Reports.Formats.Json;

/// <summary>A result's public properties, for other programs to read. Several results make an array.</summary>
internal sealed class JsonReport : TextReportFormat
{
    private const int Version = 1;

    private static readonly JsonSerializerOptions Options = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        Converters = { new JsonStringEnumConverter() },
        TypeInfoResolver = new DefaultJsonTypeInfoResolver { Modifiers = { HideStoredOnlyMembers } },
    };

    public override string Name => "Json";

    public override IReadOnlyList<string> Extensions => [".json"];

    // '#' occurs only inside strings. Escaped, it cannot start a CI command when the file is printed to a log.
    public static string LogSafe(string json) => json.Replace("##", @"\u0023\u0023", StringComparison.Ordinal);

    public override string Render(Report report)
    {
        var results = report.All.Select(result => Lay(ToNode(result))).ToList();
        return LogSafe(results is [var only] ? only : $"[\n{string.Join(",\n", results)}\n]") + "\n";
    }

    // A line for each property and for each row keeps the file small, and still lets it be searched and diffed.
    private static string Lay(JsonObject result)
    {
        static string Line(JsonNode? node) => node?.ToJsonString(Options) ?? "null";
        static string Value(JsonNode? node) =>
            node is JsonArray { Count: > 0 } rows
                ? $"[\n    {string.Join(",\n    ", rows.Select(Line))}\n  ]"
                : Line(node);

        var members = result.Select(member => $"  \"{member.Key}\": {Value(member.Value)}");
        return $"{{\n{string.Join(",\n", members)}\n}}";
    }

    private static void HideStoredOnlyMembers(JsonTypeInfo type)
    {
        foreach (var property in type.Properties)
        {
            if (property.AttributeProvider is PropertyInfo { GetMethod.IsPublic: false })
            {
                property.ShouldSerialize = (_, _) => false;
            }
        }
    }

    private static JsonObject ToNode(PerfResult result)
    {
        var node = JsonSerializer.SerializeToNode(result, Options)!.AsObject();
        node.Insert(0, "reportVersion", Version);

        // With it, a report that serves as a baseline is held only against results of the same load.
        foreach (var (row, run) in node["runs"]!.AsArray().Zip(result.Data.Runs))
        {
            row!["loadFingerprint"] = run.Workload?.LoadFingerprint;
        }

        return node;
    }
}
