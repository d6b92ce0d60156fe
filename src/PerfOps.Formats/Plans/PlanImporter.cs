using PerfOps.Formats.Plans.Har;
using PerfOps.Formats.Plans.OpenApi;
using PerfOps.Parsing;
using PerfOps.Scaffolding;
using PerfOps.Storage;

namespace PerfOps.Formats.Plans;

/// <summary>Opens a description or a recording of requests, and recognises which it is from its content.</summary>
internal static class PlanImporter
{
    public static PlanOutline Read(string path, bool includeWrites)
    {
        var text = TextFile.Read(path);
        var name = Path.GetFileName(path);
        return (text.TrimStart()[0] is '{' or '[' ? JsonParser.Parse(text, name) : YamlParser.Parse(text, name)) switch
        {
            MapNode document when OpenApiConverter.Recognises(document) => new OpenApiConverter(
                document,
                includeWrites
            ).Read(),
            MapNode document when HarConverter.Recognises(document) => new HarConverter(document).Read(),
            _ => throw new PerfOpsException($"{name} is neither an OpenAPI document nor a HAR file."),
        };
    }
}
