using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using PerfOps.Results;

namespace PerfOps.Reports.Json;

/// <summary>A result's public properties, for other programs to read. Several results make an array.</summary>
internal sealed class JsonReport : IReportFormat
{
    private const int Version = 1;

    private static readonly JsonSerializerOptions Options = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        Converters = { new JsonStringEnumConverter() },
        WriteIndented = true,
        NewLine = "\n",
    };

    public string Name => "Json";

    public IReadOnlyList<string> Extensions => [".json"];

    public string Render(IReadOnlyList<PerfResult> results)
    {
        var json = (results.Count == 1 ? ToNode(results[0]) : new JsonArray([.. results.Select(ToNode)])).ToJsonString(
            Options
        );

        // '#' occurs only inside strings. Escaped, it cannot start a CI command when the file is printed to a log.
        return json.Replace("##", @"\u0023\u0023", StringComparison.Ordinal) + "\n";
    }

    private static JsonNode ToNode(PerfResult result)
    {
        var node = JsonSerializer.SerializeToNode(result, Options)!.AsObject();
        node.Insert(0, "reportVersion", Version);
        return node;
    }
}
