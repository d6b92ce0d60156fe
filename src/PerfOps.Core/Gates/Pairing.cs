using PerfOps.Results;

namespace PerfOps.Gates;

/// <summary>Decides which metrics of which series are compared, under which limits, and reads both sides.</summary>
internal sealed class Pairing(PerfResult current, PerfResult baseline, Tolerance tolerance)
{
    /// <summary>The metrics that a series is judged on when nobody names any.</summary>
    public static IEnumerable<string> UsualMetrics(PerfResult result, SeriesSummary series) =>
        result.Trials.Count > 0 ? [AnswerMetrics.Capacity.Name]
        : !series.IsTimed ? series.CustomNames.Select(name => name == CustomMetrics.Sample ? "p50" : name)
        : series.IsBenchmark ? ["p50"]
        : ["p95", "p99", MetricCatalog.Rps.Name];

    /// <summary>Whether both were timed on a machine whose speed is known.</summary>
    public static bool CanNormalise(PerfResult current, PerfResult baseline) =>
        current.Data.Runs.Concat(baseline.Data.Runs).All(run => run.Environment.Score is not null);

    /// <param name="comparable">The baseline's series that may be compared, by name.</param>
    public List<MetricPair> Find(IReadOnlyDictionary<string, SeriesSummary> comparable)
    {
        var pairs = new List<MetricPair>();
        var ofTotal = new List<Metric>();
        foreach (var series in current.Summaries.Where(series => comparable.ContainsKey(series.Name)))
        {
            var before = comparable[series.Name];
            var entry = tolerance.Entries.FirstOrDefault(entry => entry.Matches(series));

            // Many of an untimed series' metrics only describe it, so an entry says which of them count.
            var usual = tolerance.Metrics
                ?? (series.IsTimed || entry is not { Metrics.Count: > 0 } ? UsualMetrics(current, series) : []);
            foreach (var (metric, own) in Choose(usual, entry, series, before))
            {
                if (own is null && (metric.IsAdditive || metric.IsOfRun))
                {
                    ofTotal.Add(metric);
                }
                else if (Pair(metric, own, series, before) is var pair && !IsMoot(pair, series))
                {
                    pairs.Add(pair);
                }
            }
        }

        SeriesSummary Total(PerfResult result) =>
            new(SeriesSummary.TotalName, result.Data.Runs, series => comparable.ContainsKey(series.Name));

        var (total, totalBefore) = (Total(current), Total(baseline));
        var forTotal = comparable.Count == 0 ? null : tolerance.Entries.FirstOrDefault(entry => entry.IsForTotal);
        var totals = Choose(ofTotal.Select(metric => metric.Name).Distinct(), forTotal, total, totalBefore);
        return
        [
            .. pairs,
            .. totals
                .Select(one => AsThroughput(Pair(one.Metric, one.Own, total, totalBefore)))
                .Where(pair => tolerance.Metrics is not null || !IsMoot(pair, total)),
        ];
    }

    private static bool IsPaced(PerfResult result) => result.Data.Runs.All(run => run.Iterations?.Wanted > 0);

    private static Side Share(PerfResult result)
    {
        var runs = result.Data.Runs.Select(run => run.Iterations?.SucceededPercentOfWanted).OfType<double>().ToList();
        return new Side(runs.Average(), runs);
    }

    // A metric that neither side has says nothing if only some series have it, or if it is a default that the source never states.
    private bool IsMoot(MetricPair pair, SeriesSummary series) =>
        pair.Baseline.Runs.Count + pair.Current.Runs.Count == 0
        && (
            pair.Metric.IsSparse
            || (
                tolerance.Metrics is null
                && series.Counts is not { Ok: 0 }
                && series.Runs.All(run => run.Workload is null)
            )
        );

    private IEnumerable<(Metric Metric, MetricTolerance? Own)> Choose(
        IEnumerable<string> usual,
        ToleranceEntry? entry,
        SeriesSummary series,
        SeriesSummary before
    )
    {
        var plain = usual
            .Select(name => CustomMetrics.OfSeries(name, series) ?? CustomMetrics.OfSeries(name, before))
            .OfType<Metric>()
            .ToList();
        var stated =
            from own in (entry?.Metrics ?? []).OrderBy(own => own.Names is [MetricTolerance.EveryOwn])
            from metric in own.FoundIn(series).Concat(own.FoundIn(before))
            where tolerance.Metrics is null || plain.Exists(named => named.Name == metric.Name)
            select (metric with { Direction = own.Direction ?? metric.Direction }, (MetricTolerance?)own);

        // On a series of plain values, p50 is a figure of "value", and what the file says of that holds for it.
        var ofSample = series.IsTimed
            ? null
            : entry?.Metrics.FirstOrDefault(own =>
                own.Names[0].Equals(CustomMetrics.Sample, StringComparison.OrdinalIgnoreCase)
            );
        (Metric, MetricTolerance?) WithSampleTolerance(Metric metric) =>
            ofSample is not null && MetricCatalog.Find(metric.Name)?.Source == DistributionNames.Latency
                ? (metric with { Direction = ofSample.Direction ?? metric.Direction }, ofSample)
                : (metric, null);

        return stated
            .Concat(plain.Select(WithSampleTolerance))
            .Where(one => one.Item1.Name != MetricCatalog.Errors.Name)
            .DistinctBy(one => one.Item1.Name);
    }

    private MetricPair Pair(Metric metric, MetricTolerance? own, SeriesSummary series, SeriesSummary before)
    {
        // 990 in one unit against 1.1 in another says nothing.
        var isAlike = CustomMetrics.OfSeries(metric.Name, before) is not { } other || other.Unit == metric.Unit;
        return new MetricPair(
            series.Name,
            metric,
            tolerance.LimitFor(metric, own),
            isAlike ? Read(before, metric) : new Side(null, []),
            Read(series, metric)
        )
        {
            IsBenchmark = series.IsBenchmark,
            OverheadMs = new[] { series.OverheadMs, before.OverheadMs }.Max(),
        };
    }

    // A paced run's throughput is its share of the wanted rate.
    private MetricPair AsThroughput(MetricPair pair) =>
        pair.Metric.Name != MetricCatalog.Rps.Name ? pair
        : IsPaced(baseline) && IsPaced(current)
            ? pair with
            {
                Metric = pair.Metric with { Unit = Units.Percent },
                Baseline = Share(baseline),
                Current = Share(current),
            }
        : pair with { Users = current.Data.Runs.Average(run => run.Iterations?.MeanUsers) };

    private Side Read(SeriesSummary series, Metric metric)
    {
        var runs = series
            .Runs.Select(run => series.Within(run).Value(metric) * Factor(run, metric))
            .OfType<double>()
            .ToList();
        var scale = series.Runs.Select(run => Factor(run, metric)).DefaultIfEmpty(1).Average();

        // Counts grow with the number of runs, so only their mean per run can be compared.
        var growsWithRuns = metric.IsAdditive && metric.Unit != Units.PerSecond && runs.Count > 0;
        var samples =
            metric.Source is { } source ? series.Distribution(source)
            : metric.Percentile is not null || metric.Name == "mean" ? series.Custom(CustomMetrics.Sample)?.Values
            : null;
        return new Side(growsWithRuns ? runs.Average() : series.Value(metric) * scale, runs, samples, scale);
    }

    // Time multiplied by score is the same on every machine: 1 s at score 2 is 4 s at score 0.5.
    private double Factor(Run run, Metric metric)
    {
        if (!tolerance.Normalise || !CanNormalise(current, baseline))
        {
            return 1;
        }

        var slower = run.Environment.Score!.Value / current.Data.Runs[0].Environment.Score!.Value;
        return metric.Unit == Units.Milliseconds ? slower
            : metric.Unit.EndsWith(Units.PerSecond, StringComparison.Ordinal) ? 1 / slower
            : 1;
    }
}
