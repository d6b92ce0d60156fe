using PerfOps.Results;

namespace PerfOps.Comparison.Baselines;

/// <summary>
/// Holds the texts that a source says must not change, such as a circuit's digest, against the baseline's.
/// </summary>
internal static class DigestComparer
{
    public static IEnumerable<ComparisonRow> Judge(
        PerfResult current,
        IReadOnlyDictionary<string, SeriesSummary> comparable,
        bool advisory
    ) =>
        from series in current.Summaries
        where comparable.ContainsKey(series.Name)
        from before in comparable[series.Name].Digests
        let after = series.Digests.GetValueOrDefault(before.Key)
        select after == before.Value
            ? new ComparisonRow(
                series.Name,
                ComparisonVerdict.Unchanged,
                $"{before.Key} is exactly as in the baseline.",
                before.Key
            )
            : new ComparisonRow(
                series.Name,
                ComparisonVerdict.Regressed,
                $"{before.Key} went from '{before.Value}' to '{after}', and must match exactly.",
                before.Key,
                advisory: advisory
            );
}
