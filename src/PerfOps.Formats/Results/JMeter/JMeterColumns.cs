namespace PerfOps.Formats.Results.JMeter;

/// <summary>The titles of the columns in a table of JMeter's. One that the table lacks is null.</summary>
/// <param name="IsTranslated">Whether the titles are in a language in which they were told only by their order.</param>
internal sealed partial record JMeterColumns(
    string Label,
    string Count,
    string? Errors,
    string? Throughput,
    IReadOnlyList<(string Statistic, string? Title)> Latency,
    bool IsTranslated
)
{
    // The English title of each column, and the key that older versions and the command line write in its place.
    private static readonly Dictionary<string, string[]> Known = new()
    {
        ["label"] = ["Label", "sampler_label"],
        ["count"] = ["# Samples", "#Samples", "Samples", "aggregate_report_count"],
        ["errors"] = ["Error %", "Error%", "aggregate_report_error%"],
        ["rate"] = ["Throughput", "Transactions/s", "aggregate_report_rate"],
        ["mean"] = ["Average"],
        ["p50"] = ["Median", "aggregate_report_median"],
        ["min"] = ["Min", "Minimum", "aggregate_report_min"],
        ["max"] = ["Max", "Maximum", "aggregate_report_max"],
        ["stddev"] = ["Std. Dev.", "aggregate_report_stddev"],
    };

    public static string[] Titles { get; } = [.. Known.Values.SelectMany(titles => titles)];

    public static JMeterColumns Find(List<string> header, string source)
    {
        string? Named(string column) =>
            header.Find(title => Known[column].Contains(title, StringComparer.OrdinalIgnoreCase));

        var percentiles = header
            .Select(title => (Title: title, Rank: Percentile().Match(title)))
            .Where(column => column.Rank.Success)
            .Select(column => ($"p({column.Rank.Groups["rank"].Value.Replace(',', '.')})", (string?)column.Title))
            .ToList();
        if ((Named("label"), Named("count"), Named("mean")) is ({ } label, { } count, { } mean))
        {
            (string, string?)[] named =
            [
                ("mean", mean),
                ("p50", Named("p50")),
                ("min", Named("min")),
                ("max", Named("max")),
                ("stddev", Named("stddev")),
            ];
            return new(label, count, Named("errors"), Named("rate"), [.. named, .. percentiles], IsTranslated: false);
        }

        // The share of errors follows the times: the standard deviation in a summary, and the maximum in an aggregate.
        var errors = header.FindIndex(title => title.Contains('%') && !Percentile().IsMatch(title));
        if (errors is < 6 or > 9 || errors + 1 == header.Count)
        {
            throw new Location(source).Error(
                "the columns are not those of JMeter's Aggregate or Summary Report. Save the table with its header."
            );
        }

        (string, string?)[] placed =
            errors == 6
                ? [("min", header[3]), ("max", header[4])]
                : [("p50", header[3]), ("min", header[errors - 2]), ("max", header[errors - 1])];
        return new(
            header[0],
            header[1],
            header[errors],
            header[errors + 1],
            [("mean", header[2]), .. placed, .. percentiles],
            IsTranslated: true
        );
    }

    [GeneratedRegex("(?<rank>[0-9]{1,2}([.,][0-9]{1,3})?) ?(%|th pct)|% ?(?<rank>[0-9]{2})")]
    private static partial Regex Percentile();
}
