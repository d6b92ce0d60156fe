using System.Globalization;
using PerfOps.Reports.Model;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Reports.Charts;

/// <summary>Metrics from result to result, with the levels between their change points.</summary>
internal static class TrendCharts
{
    public const int MaxCharts = 8;

    // A limit that is further than this many times above every figure would only flatten them.
    private const double NearLimit = 3;

    public static IEnumerable<Chart> Of(TestTrend trend) =>
        trend.Subjects.Take(MaxCharts).Select(subject => Draw(trend, subject.Series, subject.Metric)).OfType<Chart>();

    private static Chart? Draw(TestTrend trend, string name, string metricName)
    {
        SeriesSummary? In(PerfResult result) => result.SummaryOf(name);

        var summaries = trend.Results.Select(In).OfType<SeriesSummary>();
        var metric = summaries
            .Select(series => CustomMetrics.OfSeries(metricName, series))
            .LastOrDefault(found => found is not null);
        if (metric is null)
        {
            return null;
        }

        var last = trend.Results.Count - 1;
        var values = trend
            .Results.Select(
                (result, index) =>
                    (
                        (double)index,
                        result.Status == RunStatus.Aborted || result.HasBackedOff ? null : In(result)?.Value(metric)
                    )
            )
            .ToList();
        var changes = trend.Changes.Where(change => change.Series == name && change.Metric == metricName).ToList();
        List<(double, double?)> levels =
            changes.Count == 0
                ? []
                :
                [
                    (0, changes[0].Before),
                    .. changes.SelectMany(change =>
                        new (double, double?)[]
                        {
                            (change.Index - 0.5, change.Before),
                            (change.Index - 0.5, change.After),
                        }
                    ),
                    (last, changes[^1].After),
                ];
        var marks = changes
            .AsEnumerable()
            .Reverse()
            .Select(change => new ChartMark(
                change.Index - 0.5,
                $"{NumberFormat.Change(change.ChangePercent)} {CommitHash.Short(change.Commit)}"
            ));
        var ticks = Enumerable
            .Range(0, 5)
            .Select(step => last * step / 4)
            .Distinct()
            .Select(index =>
                (
                    (double)index,
                    trend.Results[index].StartedAt?.UtcDateTime.ToString("MMM d", CultureInfo.InvariantCulture)
                        ?? $"{index + 1}"
                )
            );
        var results = new Axis("results, oldest first", -0.5, last + 0.5, [.. ticks]);
        var highest = values.Max(point => point.Item2);
        var limits =
            from rule in trend.Rules
            where rule.Series == name && rule.Metric == metricName && rule.Limit <= NearLimit * highest
            select ChartLine.OfLimit(metricName, rule.Limit!.Value, metric.Unit, results);
        var failures =
            from result in trend.Results.Index()
            where result.Item.HadOutage || ResultSummaryText.Severity(result.Item) == Verdict.Fail
            let kind = result.Item.HadOutage ? "outage" : "failed"
            select new ChartMark(result.Index, kind, kind);
        return LineChart.Draw(
            $"{name}: {metricName}",
            results,
            metric.Unit,
            [
                .. limits.Take(1),
                new("level", "third", levels),
                new(metricName, "first", values) { HasDots = true, IsJoined = changes.Count == 0 },
            ],
            [.. marks, .. failures]
        );
    }
}
