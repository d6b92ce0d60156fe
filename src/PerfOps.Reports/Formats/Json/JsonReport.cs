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
        WriteIndented = true,
        NewLine = "\n",
    };

    public override string Name => "Json";

    public override IReadOnlyList<string> Extensions => [".json"];

    // '#' occurs only inside strings. Escaped, it cannot start a CI command when the file is printed to a log.
    public static string LogSafe(string json) => json.Replace("##", @"\u0023\u0023", StringComparison.Ordinal);

    public override string Render(Report report) =>
        LogSafe(
            (report.All is [var only] ? ToNode(only) : new JsonArray([.. report.All.Select(ToNode)])).ToJsonString(
                Options
            )
        ) + "\n";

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

    private static JsonNode ToNode(PerfResult result)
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
