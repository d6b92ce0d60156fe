namespace PerfOps.Formats.Results.Locust;

/// <summary>Locust's statistics, under the column names of version 1 and later, or those before.</summary>
internal static class LocustStatsFormat
{
    private static readonly string[] Count = ["Request Count", "# requests", "# reqs"];
    private static readonly string[] Failed = ["Failure Count", "# failures"];
    private static readonly string[] Names = ["Name", "Requests/s", "Average Response Time", .. Count, .. Failed];

    public static bool Recognises(ResultSource source) => source.IsTable(3, Names);

    public static void Read(ResultSource source, ResultDraft result)
    {
        var rows = SummaryRow.ReadAll(source, Names);
        if (rows is [var first, ..] && first.Text(Count) is null)
        {
            throw first.At.Error(
                "there is no Request Count. Import the file whose name ends in _stats.csv or _stats_history.csv."
            );
        }

        var isTotal = rows.ToLookup(LocustRows.IsTotal);
        var names = new HashSet<string>();
        var all = new List<SummaryStatistics>();
        foreach (var row in isTotal[false].DefaultIfEmpty(rows.FirstOrDefault()).OfType<SummaryRow>())
        {
            if (!names.Add(LocustRows.Name(row)))
            {
                throw row.At.Error("this name appears twice. Keep each run in a file of its own.");
            }

            var figures = Figures(row);
            figures.WriteTo(result.SeparateSeries(LocustRows.SeriesName(row)));
            all.Add(figures);
        }

        var total = isTotal[true].Select(Figures).FirstOrDefault();
        result.Run().StatedTotal = total?.Values;
        if (
            total is not null
            && (total["count"], total["failed"]) != (all.Sum(one => one["count"]), all.Sum(one => one["failed"]))
        )
        {
            result.Warn("Its Aggregated row does not agree with the sum of the others. The total is that row's.");
        }

        if (all.Exists(one => one["failed"] > 0))
        {
            result.Warn(SummaryStatistics.IncludesFailures);
        }
    }

    private static SummaryStatistics Figures(SummaryRow row)
    {
        var figures = SummaryStatistics.Counted(row.Amount(Count), row.Amount(Failed), row.Amount("Requests/s"));
        figures["size_mean"] = figures["count"] > 0 ? row.Amount("Average Content Size") : null;
        figures.SetLatency([
            ("min", row.Amount("Min Response Time")),
            ("mean", row.Amount("Average Response Time")),
            ("max", row.Amount("Max Response Time")),
            .. LocustRows.Percentiles(row),
            ("p50", row.Amount("Median Response Time")),
        ]);
        return figures;
    }
}
