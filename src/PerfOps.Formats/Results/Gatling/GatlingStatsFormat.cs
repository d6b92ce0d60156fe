namespace PerfOps.Formats.Results.Gatling;

/// <summary>The stats.json of Gatling's report, and its global_stats.json, which holds only the total.</summary>
internal static class GatlingStatsFormat
{
    public static bool Recognises(ResultSource source) => Total(source).Get("numberOfRequests") is MapNode;

    public static void Read(ResultSource source, ResultDraft result)
    {
        var stats = Total(source)!;

        // Version 2.0 has two percentiles, and later ones four.
        int[] ranks = stats.Get("percentiles3") is null ? [95, 99] : [50, 75, 95, 99];
        var total = Figures(stats, ranks);
        AddContents(source.Json, "", ranks, result);
        if (result.Run().Series.Count == 0)
        {
            total.WriteTo(result.Series("all"));
        }

        result.Run().StatedTotal = total.Values;
        result.Warn(
            "The file does not name its percentiles. "
                + $"They were taken as Gatling's defaults: {string.Join(", ", ranks)}."
        );
    }

    private static DataNode? Total(ResultSource source) => source.Json.Get("stats") ?? source.Json;

    private static void AddContents(DataNode? group, string prefix, int[] ranks, ResultDraft result)
    {
        foreach (var item in group.EntriesAt("contents").Select(entry => entry.Value))
        {
            var path = prefix + item.FilledAt("name");
            var isGroup = item.FilledAt("type") == "GROUP";
            var figures = Figures(item.Get("stats") ?? throw item.At.Error("the key 'stats' is missing."), ranks);
            var series = figures.WriteTo(result.SeparateSeries(isGroup ? GatlingRecords.GroupName(path) : path));
            if (isGroup)
            {
                series.IsSubset = true;
                series.Kind = SeriesKind.Group;
                AddContents(item, path + GatlingRecords.PathSeparator, ranks, result);
            }
        }
    }

    private static SummaryStatistics Figures(DataNode stats, int[] ranks)
    {
        IEnumerable<(string, double?)> Latency(string outcome) =>
            ranks
                .Select((rank, place) => (Statistic: $"p{rank}", Key: $"percentiles{place + 1}"))
                .Concat([("min", "minResponseTime"), ("mean", "meanResponseTime"), ("max", "maxResponseTime")])
                .Append(("stddev", "standardDeviation"))
                .Select(figure => (figure.Item1, stats.AmountAt(figure.Item2, outcome)));

        var figures = SummaryStatistics.Counted(
            stats.AmountAt("numberOfRequests", "total") ?? throw stats.At.Error("the number of requests is missing."),
            stats.AmountAt("numberOfRequests", "ko"),
            stats.AmountAt("meanNumberOfRequestsPerSecond", "total")
        );

        // The figures of an outcome that never happened are zeros.
        if (figures["ok"] > 0)
        {
            figures.SetLatency(Latency("ok"));
        }

        if (figures["failed"] > 0)
        {
            figures.SetLatency(Latency("ko"), ofFailures: true);
        }

        return figures;
    }
}
