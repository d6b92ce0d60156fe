namespace PerfOps.Formats.Results.Locust;

/// <summary>What the rows of Locust's statistics and of its history have in common.</summary>
internal static class LocustRows
{
    /// <summary>As Locust has it, which by default is a request's method, path and query.</summary>
    public static string Name(SummaryRow row) => $"{row.Text("Type", "Method")} {row.Text("Name")}";

    public static string SeriesName(SummaryRow row) => QueryNames.WithoutQuery(Name(row));

    public static bool IsTotal(SummaryRow row) =>
        row.Text("Name")?.ToUpperInvariant() is "AGGREGATED" or "TOTAL" && row.Text("Type", "Method") is null or "None";

    public static List<(string Name, double? Value)> Percentiles(SummaryRow row)
    {
        var percentiles = row
            .Columns.Where(column => column.EndsWith('%'))
            .Select(column => (Name: $"p({column.TrimEnd('%', ' ').Replace(',', '.')})", Value: row.Amount(column)))
            .ToList();
        if (percentiles.Zip(percentiles.Skip(1)).Any(pair => pair.Second.Value < pair.First.Value / 100))
        {
            throw row.At.Error(
                "a higher percentile is far below a lower one. Save the file without thousands separators."
            );
        }

        return percentiles;
    }
}
