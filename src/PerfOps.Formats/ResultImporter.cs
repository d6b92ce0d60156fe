using PerfOps.Documents;
using PerfOps.Formats.BudgetExperiment;
using PerfOps.Results;
using PerfOps.Storage;

namespace PerfOps.Formats;

/// <summary>Opens a result or a baseline, and recognises its format from its content.</summary>
internal static class ResultImporter
{
    private static readonly IResultFormat[] Formats = [new BaselineFormat()];

    public static PerfResult Read(string path)
    {
        var text = TextFile.Read(path);
        var source = Path.GetFileName(path);
        var document = JsonData.Parse(text, source) as MapNode;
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

        var format = document is null ? null : Array.Find(Formats, format => format.Recognises(document));
        return format?.Read(document!, Path.GetFileNameWithoutExtension(path))
            ?? throw new PerfOpsException(
                $"{source} is not a result that PerfOps reads. It reads its own files, and "
                    + $"{string.Join(", ", Formats.Select(known => known.Description))}."
            );
    }
}
