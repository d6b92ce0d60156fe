using MathNet.Numerics.Statistics;
using PerfOps.Comparison.Baselines;
using PerfOps.Results;
using PerfOps.Statistics;
using PerfOps.Text;
using PerfOps.Thresholds;

namespace PerfOps.History;

/// <summary>Finds where numbers, or the metrics of results, shifted.</summary>
/// <param name="Series">A name with * and ? as wildcards; null for all.</param>
/// <param name="Metrics">Null for those that a comparison would judge.</param>
internal sealed record ChangeFinder(
    double MinPercent = ChangeFinder.DefaultMinPercent,
    string? Series = null,
    IReadOnlyList<string>? Metrics = null
)
{
    public const double DefaultMinPercent = 0.5;

    /// <param name="numbers">One that is null or not finite keeps its place, and is passed over.</param>
    public IEnumerable<ChangeRow> InNumbers(IReadOnlyList<double?> numbers) =>
        Shifts(numbers.Index())
            .Select(shift => new ChangeRow
            {
                Index = shift.Index,
                Before = shift.Before,
                After = shift.After,
            });

    /// <summary>
    /// Each result is a point, or each run when there is only one result. Each test is searched by itself.
    /// </summary>
    /// <param name="warn">Told about what could not be searched.</param>
    public List<ChangeRow> InResults(IReadOnlyList<PerfResult> results, Action<string> warn)
    {
        var points = results is [var only]
            ? [.. only.Data.Runs.Select(run => new PerfResult(only.Name, [run]))]
            : results;
        var names = points
            .SelectMany(result => result.Summaries)
            .Select(series => series.Name)
            .Append(SeriesSummary.TotalName)
            .Distinct()
            .ToList();
        if (Series is not null && !names.Exists(name => Rule.Matches(Series, name)))
        {
            throw new PerfOpsException($"-Series: {RuleEvaluator.UnknownSeries(Series, names)}");
        }

        foreach (var name in (Metrics ?? []).Where(name => points.All(result => result.FindMetric(name) is null)))
        {
            RuleParser.ParseMetric(name, null);
        }

        var changes = new List<ChangeRow>();
        var completed = points
            .Index()
            .Where(point => point.Item is { Status: RunStatus.Completed, HasBackedOff: false });
        foreach (var test in completed.GroupBy(point => HistoryFilter.TestOf(point.Item)))
        {
            if (test.Count() < ChangePointDetector.MinPoints)
            {
                warn(
                    $"'{test.Key.Name}' has {NumberFormat.Plural(test.Count(), "result")} of one load, "
                        + $"and finding a change takes at least {ChangePointDetector.MinPoints}."
                );
            }

            var readings = test.SelectMany(point => Read(point.Index, point.Item))
                .Where(one => double.IsFinite(one.Value))
                .ToList();
            foreach (var name in Metrics ?? [])
            {
                var metricName = MetricCatalog.Find(name)?.Name ?? CustomMetrics.Normalise(name);
                if (!readings.Exists(reading => reading.Metric.Name == metricName))
                {
                    warn($"'{test.Key.Name}' has no figures for {name}.");
                }
            }

            changes.AddRange(
                readings.GroupBy(one => (one.Series, one.Metric.Name, one.Metric.Unit)).SelectMany(InLine)
            );
        }

        return [.. changes.OrderBy(change => change.Index)];
    }

    private IEnumerable<Reading> Read(int index, PerfResult result)
    {
        var wanted =
            from series in result.Summaries.Concat(
                SeriesSummary.TotalName.Equals(Series, StringComparison.OrdinalIgnoreCase) ? [result.TotalSummary] : []
            )
            where Series is null ? series.Kind != SeriesKind.Connection : Rule.Matches(Series, series.Name)
            from metric in (Metrics ?? MetricSelector.DefaultMetrics(result, series))
                .Select(name => CustomMetrics.OfSeries(name, series))
                .OfType<Metric>()
            select (
                Series: metric.IsOfRun || (metric.IsAdditive && Series is null) ? result.TotalSummary : series,
                Metric: metric
            );
        return from one in wanted.DistinctBy(one => (one.Series.Name, one.Metric.Name))
               let values = one.Series.Runs.Select(run => one.Series.Within(run).Value(one.Metric)).OfType<double>()
               select new Reading(index, result, one.Series.Name, one.Metric, values.Median());
    }

    private IEnumerable<ChangeRow> InLine(IEnumerable<Reading> line)
    {
        var readings = line.ToList();
        foreach (var shift in ChangePointDetector.Find([.. readings.Select(one => one.Value)], MinPercent / 100))
        {
            var first = readings[shift.Index];
            var now = first.Result.Data.Runs[0].Environment;
            var before = readings[shift.Index - 1].Result.Data.Runs[0].Environment;
            yield return new ChangeRow
            {
                Index = first.Index,
                Before = shift.Before,
                After = shift.After,
                IsWorse = new Change(first.Metric, shift.Before, shift.After).WorsePercent > 0,
                Name = first.Result.Name,
                Series = first.Series,
                Metric = first.Metric.Name,
                Unit = first.Metric.Unit,
                StartedAt = first.Result.StartedAt,
                Commit = now.Commit,
                PreviousCommit = before.Commit,
                HardwareChanged = now.HasOtherHardwareThan(before),
            };
        }
    }

    private IEnumerable<ChangePoint> Shifts(IEnumerable<(int Index, double? Value)> points)
    {
        var known = points.Where(point => point.Value is { } value && double.IsFinite(value)).ToList();
        return ChangePointDetector
            .Find([.. known.Select(point => point.Value!.Value)], MinPercent / 100)
            .Select(shift => shift with { Index = known[shift.Index].Index });
    }

    private sealed record Reading(int Index, PerfResult Result, string Series, Metric Metric, double Value);
}
