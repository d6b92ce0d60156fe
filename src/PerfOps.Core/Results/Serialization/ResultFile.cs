using System.Text.Json;

namespace PerfOps.Results;

/// <summary>The stored form of a result or baseline. <c>module/schemas/result.schema.json</c> describes it.</summary>
internal static class ResultFile
{
    /// <summary>A pinned result is a baseline too, and so starts with its key figures.</summary>
    public static string Write(PerfResult result) =>
        Serialize(result.Data with { KeyFigures = result.PinnedAt is null ? null : KeyFigures.Of(result) });

    /// <summary>
    /// The runs after their key figures. A baseline is checked in, so it has no findings, no single requests, no tags
    /// and no timeline for each series.
    /// </summary>
    public static string WriteBaseline(PerfResult result)
    {
        var data = result.WithoutFindings().Data;
        var runs = data.Runs.Select(run =>
            run with
            {
                Series = [.. run.Series.Select(WithoutDetail)],
                Tagged = null,
                Work = run.Work?.Select(work => work with { Waterfalls = null }).ToList(),
            }
        );
        return Serialize(data with { KeyFigures = KeyFigures.Of(result), Runs = [.. runs] });
    }

    /// <summary>Whether a text sets out to be a result, however damaged it may be.</summary>
    public static bool IsClaimedBy(string text) =>
        text.IndexOf("\"formatVersion\"", StringComparison.OrdinalIgnoreCase) is >= 0 and var at
        && (at < 32 || text.Contains("\"runs\"", StringComparison.OrdinalIgnoreCase));

    /// <param name="source">Names the text in errors.</param>
    public static PerfResult Read(string json, string source)
    {
        try
        {
            var version = JsonSerializer.Deserialize(json, ResultJsonContext.Default.VersionStamp)?.FormatVersion;
            if (version > ResultData.CurrentFormatVersion)
            {
                throw new PerfOpsException(
                    $"{source} has format version {version}, and this PerfOps reads up to "
                        + $"{ResultData.CurrentFormatVersion}. Update PerfOps."
                );
            }

            var data = JsonSerializer.Deserialize(json, ResultJsonContext.Default.ResultData);

            if (ResultIntegrity.FindFault(data) is { } fault)
            {
                throw new PerfOpsException($"{source} is damaged: {fault}.");
            }

            return new PerfResult(data! with { Runs = [.. data.Runs.Select(SeriesKindMigration.Apply)] });
        }
        catch (JsonException error)
        {
            var line = error.LineNumber is { } number ? $" line {number + 1}" : "";
            throw new PerfOpsException(
                $"{source}{line} is damaged: a value is missing or wrong at {error.Path}. Restore the file, or record "
                    + "it again.",
                error
            );
        }
    }

    private static SeriesData WithoutDetail(SeriesData series) => series with { Samples = null, Timeline = null };

    private static string Serialize(ResultData data) =>
        JsonSerializer.Serialize(data, ResultJsonContext.Default.ResultData) + "\n";
}
