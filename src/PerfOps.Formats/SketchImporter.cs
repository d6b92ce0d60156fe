using PerfOps.Authoring;
using PerfOps.Documents;
using PerfOps.Formats.Har;
using PerfOps.Formats.OpenApi;
using PerfOps.Storage;

namespace PerfOps.Formats;

/// <summary>Opens a description or a recording of requests, and recognises which it is from its content.</summary>
internal static class SketchImporter
{
    public static PlanSketch Read(string path, bool includeWrites)
    {
        var (text, name) = (TextFile.Read(path), Path.GetFileName(path));
        return (text.TrimStart()[0] is '{' or '[' ? JsonData.Parse(text, name) : YamlData.Parse(text, name)) switch
        {
            MapNode document when OpenApiSketch.Recognises(document) => new OpenApiSketch(
                document,
                includeWrites
            ).Read(),
            MapNode document when HarSketch.Recognises(document) => new HarSketch(document).Read(),
            _ => throw new PerfOpsException($"{name} is neither an OpenAPI document nor a HAR file."),
        };
    }
}
