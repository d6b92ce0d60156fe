using PerfOps.Reports.Model;
using PerfOps.Results;
using PerfOps.Text;
using static PerfOps.Text.NumberFormat;

namespace PerfOps.Reports.Formats.Html;

/// <summary>The row of large figures under a heading.</summary>
internal static class Tiles
{
    /// <summary>The totals of a result, after its capacity if it has one.</summary>
    public static Markup Of(PerfResult result)
    {
        var total = result.Total;
        var isBenchmark = result.TotalSummary.IsBenchmark;
        List<(string, string)> tiles =
        [
            (isBenchmark ? "Samples" : "Requests", Count(total.Count)),
            ("Errors", Percent(total.ErrorPercent)),
        ];

        // The pooled times of different benchmarks mean nothing.
        if (!isBenchmark || result.Series.Count == 1)
        {
            tiles.Add(("Throughput", WithUnit(isBenchmark ? null : total.Rps, Units.PerSecond)));
            tiles.AddRange([
                ("p50", Milliseconds(total.P50Ms)),
                ("p95", Milliseconds(total.P95Ms)),
                ("p99", Milliseconds(total.P99Ms)),
            ]);
        }

        if (result.CapacityAnswer is not { } capacity)
        {
            return Draw(tiles, result.Series.Count > 1 ? $"All {Count(result.Series.Count)} series together" : null);
        }

        tiles.Insert(
            0,
            (capacity.IsAtLeast ? "Capacity, at least" : "Capacity", WithUnit(capacity.Value, capacity.Unit))
        );
        return Draw(tiles, result.Status == RunStatus.Aborted ? "At the last level" : "At the highest level that held");
    }

    /// <summary>A figure that is unknown is left out.</summary>
    public static Markup Draw(IEnumerable<(string Label, string Value)> tiles, string? caption)
    {
        var row = new Markup().Add($"""<div class="figures-row"><p class="caption">{caption}</p><div class="tiles">""");
        foreach (var (label, value) in tiles.Where(tile => tile.Value != Unknown))
        {
            row.Add($"<div><span>{label}</span><strong>{value}</strong></div>");
        }

        return row.Add($"</div></div>");
    }
}
