using PerfOps.Comparison.Baselines;
using PerfOps.Comparison.Methods;
using PerfOps.Comparison.Tolerances;
using PerfOps.Monitoring.Target;
using PerfOps.Results;

namespace PerfOps.Comparison.FreshPairs;

/// <summary>Judges the pairs of processes that have been measured, and says when more are not needed.</summary>
internal sealed class FreshPairsJudge(FreshPairsOptions options)
{
    // Processor time that changes by less than this share of a request's time is lost in the service's idling.
    private const double ProcessorFloorShare = 0.01;

    // Stands for a move from or to zero, which has no ratio.
    private static readonly double EndlessLogRatio = Math.Log(1000);

    private static readonly string[] UsualMetrics = ["p50", "p95", "p99", ProcessorMeter.MetricName];
    private static readonly string[] StatusesOfUnknownEndpoint = ["404", "405", "501"];

    private readonly Tolerance tolerance = options.Tolerance with { IsOfFreshPairs = true };
    private readonly List<MeasuredPair> pairs = [];
    private readonly Dictionary<(string Series, string Metric), List<double>> logRatios = [];

    private PerfResult Baseline => new("", pairs.Select(pair => pair.Baseline));

    private PerfResult Candidate => new("", pairs.Select(pair => pair.Candidate));

    public void Add(MeasuredPair measured)
    {
        pairs.Add(measured);
        var (candidate, baseline) = (new PerfResult("", [measured.Candidate]), new PerfResult("", [measured.Baseline]));

        // Only the last pair is counted.
        var timed = tolerance.Metrics?.Where(name => !WorkMetrics.IsCount(name)).ToList();
        (tolerance with { Metrics = timed }).CheckMetrics(candidate, baseline);
        foreach (var pair in Find(candidate, baseline).Where(pair => pair.HasBothSides))
        {
            var isMedian = pair.Metric is { Name: "p50", Direction: MetricDirection.LowerIsBetter };
            logRatios.TryAdd(KeyOf(pair), []);
            logRatios[KeyOf(pair)]
                .Add(
                    isMedian && measured.MedianLogRatios.TryGetValue(pair.Series, out var ofRounds)
                        ? ofRounds
                        : LogRatio(pair)
                );
        }
    }

    /// <summary>Replaces the runs of the last pair with the same ones, which have been explained since.</summary>
    public void AmendLast(Run baseline, Run candidate) =>
        pairs[^1] = pairs[^1] with { Baseline = baseline, Candidate = candidate };

    public bool HasRegression() => Changes(Find(Candidate, Baseline)).Exists(one => one.HasRegressed);

    public bool IsSettled() =>
        StoppingRule.IsMet(
            Changes(Find(Candidate, Baseline)).FindAll(one => Decides(one.Pair)),
            pairs.Count,
            options.MinPairs
        );

    /// <param name="candidate">The candidate's runs, judged by their rules.</param>
    public PerfResult Conclude(PerfResult candidate)
    {
        if (pairs.Count == 0)
        {
            return candidate;
        }

        var baseline = Baseline;
        var found = Find(Candidate, baseline);
        var changes = Changes(found);
        var advice =
            changes.Exists(one => one.HasRegressed) ? ChangeAdvice.EndedEarly
            : pairs.Count >= options.MaxPairs ? ChangeAdvice.OutOfPairs
            : ChangeAdvice.OutOfTime;
        ComparisonRow Judge(MetricPair pair) =>
            changes.Find(one => one.Pair == pair) is { } own
                ? ComparisonRule.Judge(pair, own.Estimate(advice), own.IsGross, tolerance.Advisory)
            : pair is { HasBothSides: true, Limit.IsExact: true } ? ExactComparer.Judge(pair, tolerance.Advisory)
            : MetricComparer.NotComparable(pair);

        var added = baseline
            .Summaries.Where(series =>
                IsUnknownEndpoint(series) && candidate.Series.Any(own => own.Name == series.Name && own.Ok > 0)
            )
            .Select(series => new ComparisonRow(
                series.Name,
                ComparisonVerdict.New,
                new ComparisonReason.NewEndpoint(series.StatusCodes.Keys.First())
            ));
        var judged = BaselineComparison.Conclude(
            candidate,
            baseline,
            tolerance,
            Comparable(baseline),
            [.. found.Select(Judge), .. added]
        );
        return new PerfResult(judged.Data with { BaselineId = ResultData.PairedId });
    }

    private static (string, string) KeyOf(MetricPair pair) => (pair.Series, pair.Metric.Name);

    private static bool IsUnknownEndpoint(SeriesSummary series) =>
        series is { Counts.Ok: 0, StatusCodes.Count: > 0 }
        && series.StatusCodes.Keys.All(StatusesOfUnknownEndpoint.Contains);

    private static Dictionary<string, SeriesSummary> Comparable(PerfResult baseline) =>
        baseline.Summaries.Where(series => !IsUnknownEndpoint(series)).ToDictionary(series => series.Name);

    private static double LogRatio(MetricPair pair)
    {
        var change = pair.MedianChange();
        return change is { Before: > 0, After: > 0 }
            ? Math.Log(pair.WorseFactor(change.Before, change.After))
            : Math.Sign(change.WorsePercent) * EndlessLogRatio;
    }

    private bool Decides(MetricPair pair) => options.OnlySeries is null || options.OnlySeries == pair.Series;

    private List<MetricPair> Find(PerfResult candidate, PerfResult baseline) =>
        new MetricSelector(candidate, baseline, tolerance) { JudgesScenarios = false, UsualMetrics = UsualMetrics }
            .Find(Comparable(baseline))
            .ConvertAll(pair =>
                pair is { Metric.Name: ProcessorMeter.MetricName, Limit.Floor: null }
                    ? pair with
                    {
                        Limit = pair.Limit with { Floor = ProcessorFloorShare * baseline.Total.MeanMs },
                    }
                    : pair
            );

    private List<PairedChanges> Changes(List<MetricPair> found)
    {
        var measured = found.FindAll(pair => !pair.Limit.IsExact && logRatios.ContainsKey(KeyOf(pair)));
        var deciding = Math.Max(1, measured.Count(Decides));
        return measured.ConvertAll(pair => new PairedChanges(pair, logRatios[KeyOf(pair)], deciding));
    }
}
