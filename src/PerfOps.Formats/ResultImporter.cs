using PerfOps.Documents;
using PerfOps.Formats.BudgetExperiment;
using PerfOps.Formats.DiskAnn;
using PerfOps.Formats.Samples;
using PerfOps.Results;
using PerfOps.Storage;

namespace PerfOps.Formats;

/// <summary>Opens a result or a baseline, and recognises its format from its content.</summary>
internal static class ResultImporter
{
    private static readonly IResultFormat[] Formats = [new BaselineFormat(), new OutputFormat(), new SamplesFormat()];

    public static PerfResult Read(string path, Action<string>? warn = null)
    {
        var text = TextFile.Read(path, warn);
        var source = Path.GetFileName(path);
        var file = new ResultSource(
            source,
            text,
            text.TrimStart()[0] is '{' or '[' or '/' ? JsonData.Parse(text, source) : null
        );
        var document = file.Json as MapNode;
        if (document?["formatVersion"] is not null)
        {
            return ResultFile.Read(text, source);
        }

        if (document?["reportVersion"] is not null)
        {
            throw new PerfOpsException(
                $"{source} is a report, which holds no histograms. Save results with Export-PerfResult."
            );
        }

        return Array.Find(Formats, format => format.Recognises(file))?.Read(file)
            ?? throw new PerfOpsException(
                $"{source} is not a result that PerfOps reads. It reads its own files, and "
                    + $"{string.Join(", ", Formats.Select(known => known.Description))}."
            );
    }
}
