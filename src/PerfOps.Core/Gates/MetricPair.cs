using PerfOps.Results;

namespace PerfOps.Gates;

/// <summary>One side's figure for a metric.</summary>
/// <param name="Pooled">Over all its runs; null when they cannot be pooled.</param>
/// <param name="Runs">One figure for each run that has one.</param>
/// <param name="Samples">How many samples stand behind a percentile, where known.</param>
internal sealed record Side(double? Pooled, IReadOnlyList<double> Runs, long? Samples = null);

/// <summary>The two sides of one comparison, read in the same way.</summary>
/// <param name="Users">The concurrency behind an unpaced rate, which turns it into a time per request.</param>
internal sealed record MetricPair(string Series, Metric Metric, Side Baseline, Side Current, double? Users = null)
{
    public bool IsBenchmark { get; init; }

    public static MetricPair OfSeries(string name, Metric metric, PerfResult baseline, PerfResult current) =>
        new(name, metric, Read(baseline, metric, name, name.Equals), Read(current, metric, name, name.Equals))
        {
            IsBenchmark = SeriesSummary.Of(name, current.Data.Runs).IsBenchmark,
        };

    /// <summary>The total of the shared series. A paced run's throughput is its share of the wanted rate.</summary>
    public static MetricPair OfTotal(
        IReadOnlySet<string> shared,
        Metric metric,
        PerfResult baseline,
        PerfResult current
    )
    {
        const string Total = SeriesSummary.TotalName;
        var isThroughput = metric.Name == MetricCatalog.Rps.Name;
        if (isThroughput && IsPaced(baseline) && IsPaced(current))
        {
            return new MetricPair(Total, metric with { Unit = Units.Percent }, Share(baseline), Share(current));
        }

        var users = isThroughput ? current.Data.Runs.Average(run => run.Iterations?.MeanUsers) : null;
        return new MetricPair(
            Total,
            metric,
            Read(baseline, metric, Total, shared.Contains),
            Read(current, metric, Total, shared.Contains),
            users
        );
    }

    /// <summary>What the change comes to in the time of one request; null for a metric that is not about time.</summary>
    public double? MillisecondsARequest(double before, double after) =>
        Metric.Unit switch
        {
            Units.Milliseconds => Math.Abs(after - before),
            Units.PerSecond when before > 0 && after > 0 => 1000 * Users * Math.Abs((1 / after) - (1 / before)),
            _ => null,
        };

    private static Side Read(PerfResult result, Metric metric, string name, Func<string, bool> includes)
    {
        SeriesSummary Summarise(IEnumerable<Run> runs) => new(name, runs, series => includes(series.Name));

        var pooled = Summarise(result.Data.Runs);
        var runs = result.Data.Runs.Select(run => Summarise([run]).Value(metric)).OfType<double>().ToList();

        // Counts grow with the number of runs, so only their mean per run can be compared.
        var growsWithRuns = metric.IsAdditive && metric.Unit != Units.PerSecond && runs.Count > 0;
        return new Side(growsWithRuns ? runs.Average() : pooled.Value(metric), runs, pooled.Counts?.Ok);
    }

    private static bool IsPaced(PerfResult result) => result.Data.Runs.All(run => run.Iterations?.Wanted > 0);

    private static Side Share(PerfResult result)
    {
        var runs = result.Data.Runs.Select(run => run.Iterations?.SucceededPercentOfWanted).OfType<double>().ToList();
        return new Side(runs.Average(), runs);
    }
}
