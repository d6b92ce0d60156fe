using PerfOps.Comparison.Methods;
using PerfOps.Comparison.Tolerances;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Comparison.Baselines;

/// <summary>Decides which metrics of which series are compared, under which limits, and reads both sides.</summary>
internal sealed class MetricSelector(PerfResult current, PerfResult baseline, Tolerance tolerance)
{
    private readonly RunnerSpeed runner = new(current, baseline);

    /// <summary>
    /// Whether each scenario's throughput is compared beside the total's. A short round has too few iterations.
    /// </summary>
    public bool JudgesScenarios { get; init; } = true;

    /// <summary>Takes the place of <see cref="DefaultMetrics"/>.</summary>
    public IReadOnlyList<string>? UsualMetrics { get; init; }

    /// <summary>The metrics that a series is judged on when nobody names any.</summary>
    public static IEnumerable<string> DefaultMetrics(
        PerfResult result,
        SeriesSummary series,
        SeriesSummary? before = null
    )
    {
        if (result.Trials.Count > 0)
        {
            return [AnswerMetrics.Capacity.Name];
        }

        if (!series.IsTimed)
        {
            return series.CustomNames.Select(name => name == CustomMetrics.Sample ? "p50" : name);
        }

        if (series.IsBenchmark && (StatesOnlyMean(series) || (before is not null && StatesOnlyMean(before))))
        {
            return ["mean"];
        }

        return series.IsBenchmark ? ["p50"] : ["p50", "p95", "p99", MetricCatalog.Rps.Name];
    }

    /// <summary>Whether both were timed on a machine whose speed is known.</summary>
    public static bool CanNormalise(PerfResult current, PerfResult baseline) =>
        current.Data.Runs.Concat(baseline.Data.Runs).All(run => run.Environment.Score is not null);

    /// <param name="comparable">The baseline's series that may be compared, by name.</param>
    public List<MetricPair> Find(IReadOnlyDictionary<string, SeriesSummary> comparable)
    {
        var pairs = new List<MetricPair>();
        var ofTotal = new List<Metric>();
        foreach (
            var series in current.Summaries.Where(series =>
                comparable.ContainsKey(series.Name) && tolerance.Covers(series)
            )
        )
        {
            var before = comparable[series.Name];
            var entry = tolerance.Entries.FirstOrDefault(entry => entry.Matches(series));

            // Many of an untimed series' metrics only describe it, so an entry says which of them count.
            var usual = tolerance.Metrics
                ?? UsualMetrics
                ?? (
                    series.IsTimed || entry is not { Metrics.Count: > 0 } ? DefaultMetrics(current, series, before) : []
                );
            foreach (var (metric, own) in Choose(usual, entry, series, before))
            {
                if (own is null && (metric.IsAdditive || metric.IsOfRun))
                {
                    ofTotal.Add(metric);
                    continue;
                }

                var pair = Pair(metric, own, series, before);
                if (!HasNoData(pair, series) && !LacksMedian(pair, own))
                {
                    pairs.Add(pair);
                }
            }
        }

        SeriesSummary Total(PerfResult result) =>
            new(SeriesSummary.TotalName, result.Data.Runs, series => comparable.ContainsKey(series.Name));

        var total = Total(current);
        var totalBefore = Total(baseline);
        var forTotal = comparable.Count == 0 ? null : tolerance.Entries.FirstOrDefault(entry => entry.IsForTotal);
        var totals = Choose(ofTotal.Select(metric => metric.Name).Distinct(), forTotal, total, totalBefore);
        pairs.AddRange(
            totals
                .Select(one => AsThroughput(Pair(one.Metric, one.Own, total, totalBefore)))
                .Where(pair => tolerance.Metrics is not null || !HasNoData(pair, total))
        );
        if (JudgesScenarios && pairs.Find(pair => pair.Series == total.Name && IsRps(pair.Metric)) is { } throughput)
        {
            var scenarios = ScenarioThroughput.Pairs(current, baseline, comparable, throughput, runner);
            var stated = pairs.Where(pair => IsRps(pair.Metric)).Select(pair => pair.Series).ToHashSet();
            pairs.AddRange(scenarios.Where(pair => !stated.Contains(pair.Series)));
        }

        return pairs.ConvertAll(pair =>
            WarmUpAllowance.Apply(pair) with
            {
                Disturbance = RunnerDisturbance.Of(current, baseline, pair.IsTail),
            }
        );
    }

    // A benchmark tool's printed table may have no median, and would otherwise not be compared at all.
    private static bool StatesOnlyMean(SeriesSummary series) =>
        series
            .Runs.Select(series.Within)
            .Any(run => run.Value(MetricCatalog.Get("p50")) is null && run.Value(MetricCatalog.Get("mean")) > 0);

    private static bool IsRps(Metric metric) => metric.Name == MetricCatalog.Rps.Name;

    private static bool IsPaced(PerfResult result) => result.Data.Runs.All(run => run.Iterations?.Wanted > 0);

    private static MetricSamples Share(PerfResult result)
    {
        var figures = result
            .Data.Runs.Select(run => run.Iterations!)
            .Select(counts => new RunValue(counts.SucceededPercentOfWanted!.Value, Count: counts.Succeeded))
            .ToList();
        return new MetricSamples(figures.Average(figure => figure.Value), figures);
    }

    // Benchmark tools print one mean for each run, which is a summary of their calls and not a sample of one.
    private static bool IsStatedValue(SeriesSummary series, Run run, Metric metric) =>
        run.Workload is null && (series.IsBenchmark || !series.IsTimed) && Samples(series, metric)?.Count == 1;

    private static Distribution? Samples(SeriesSummary series, Metric metric) =>
        metric.Source is { } source ? series.Distribution(source) : metric.OwnSamples?.Invoke(series);

    // A metric that neither side has says nothing if only some series have it, or if it is a default that the source
    // never states.
    private bool HasNoData(MetricPair pair, SeriesSummary series) =>
        pair.Baseline.Runs.Count + pair.Current.Runs.Count == 0
        && (
            pair.Metric.IsSparse
            || (
                tolerance.Metrics is null
                && series.Counts is not { Ok: 0 }
                && series.Runs.All(run => run.Workload is null)
            )
        );

    // A summary that states only its tails is still a whole baseline.
    private bool LacksMedian(MetricPair pair, MetricTolerance? own) =>
        pair is { Metric.Name: "p50", IsBenchmark: false, Baseline.Figures.Count: 0, Current.Figures.Count: > 0 }
        && tolerance.Metrics is null
        && own is null;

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
            .Where(one =>
                one.Item1.Name != MetricCatalog.Errors.Name && !CountComparer.Judges(one.Item1.Name, current, baseline)
            )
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
            isAlike ? Read(before, metric) : new MetricSamples(null, []),
            Read(series, metric)
        )
        {
            IsBenchmark = series.IsBenchmark,
            OverheadMs = new[] { series.OverheadMs, before.OverheadMs }.Max(),
        };
    }

    // A paced run's throughput is its share of the wanted rate.
    private MetricPair AsThroughput(MetricPair pair)
    {
        if (!IsRps(pair.Metric))
        {
            return pair;
        }

        if (IsPaced(baseline) && IsPaced(current))
        {
            return pair with
            {
                Metric = pair.Metric with { Unit = Units.Percent },
                IsPaced = true,
                Baseline = Share(baseline),
                Current = Share(current),
            };
        }

        return pair with
        {
            Users = current.Data.Runs.Average(run => run.Iterations?.MeanUsers),
        };
    }

    private MetricSamples Read(SeriesSummary series, Metric metric)
    {
        var places = WarmUpAllowance.PlacesInJob(series.Runs);
        var figures = new List<RunValue>();
        foreach (var run in series.Runs)
        {
            var ofRun = series.Within(run);
            if (ofRun.Value(metric) * Factor(run, metric) is { } value)
            {
                var samples = IsStatedValue(ofRun, run, metric) ? null : Samples(ofRun, metric);
                var count = IsRps(metric) ? ofRun.Counts?.Ok : samples?.Count;
                var followsRunner =
                    metric is { Source: not null, Unit: Units.Milliseconds } || (IsRps(metric) && !IsPaced(current));
                figures.Add(
                    new RunValue(value, samples, count)
                    {
                        RunnerSlowness = followsRunner ? runner.Slowness(run) : 1,
                        PlaceInJob = places[run],
                    }
                );
            }
        }

        var scale = series.Runs.Select(run => Factor(run, metric)).DefaultIfEmpty(1).Average();

        // Counts grow with the number of runs, so only their mean per run can be compared.
        var growsWithRuns = metric.IsAdditive && metric.Unit != Units.PerSecond && figures.Count > 0;
        var pooled = growsWithRuns ? figures.Average(figure => figure.Value) : series.Value(metric) * scale;
        return new MetricSamples(pooled, figures, Samples(series, metric), scale);
    }

    // Time multiplied by score is the same on every machine: 1 s at score 2 is 4 s at score 0.5.
    private double Factor(Run run, Metric metric)
    {
        if (IsRps(metric) && run.Environment.Score is null)
        {
            return StoredRate.Correction(run);
        }

        if (!tolerance.Normalise || !CanNormalise(current, baseline))
        {
            return 1;
        }

        var slower = run.Environment.Score!.Value / current.Data.Runs[0].Environment.Score!.Value;

        if (metric.Unit == Units.Milliseconds)
        {
            return slower;
        }

        return metric.Unit.EndsWith(Units.PerSecond, StringComparison.Ordinal) ? 1 / slower : 1;
    }
}
