using PerfOps.Diagnosis.Costs;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Diagnosis.Traces;

/// <summary>Adds up the traces of one series, in bounded memory.</summary>
internal sealed class TraceTally(string series)
{
    private const int MaxWaterfalls = 200;
    private const double SlowQuantile = 0.95;

    private readonly CostTally costs = new();
    private readonly SparseHistogramBuilder queries = new();
    private readonly SparseHistogramBuilder calls = new();
    private readonly List<Waterfall> waterfalls = [];
    private long requests;
    private long timedCount;
    private double timedMs;

    /// <summary>The counts of each traced request, by the names of their metrics.</summary>
    public Dictionary<string, CustomMetric> Metrics =>
        queries.Count == 0
            ? []
            : new()
            {
                [WorkMetrics.Queries] = new(Units.Count, MetricDirection.LowerIsBetter, queries.Build()!),
                [WorkMetrics.Calls] = new(Units.Count, MetricDirection.LowerIsBetter, calls.Build()!),
            };

    /// <param name="trace">Null for a request with no whole trace, which no figure includes.</param>
    /// <param name="isOutlier">Whether its times are left out.</param>
    public void Add(RequestTrace? trace, double latencyMs, bool isOutlier = false)
    {
        requests++;
        if (trace is null)
        {
            return;
        }

        costs.AddRequest(trace.Costs(), isOutlier);
        queries.Add(trace.CountOf(WorkKind.Query));
        calls.Add(trace.CountOf(WorkKind.Call));
        timedCount += isOutlier ? 0 : 1;
        timedMs += isOutlier ? 0 : latencyMs;
        if (waterfalls.Count < MaxWaterfalls)
        {
            waterfalls.Add(trace.ToWaterfall());
        }
    }

    public SeriesWork Build()
    {
        var sorted = waterfalls.OrderBy(waterfall => waterfall.Ms).ToList();
        return new SeriesWork(series, costs.Operations())
        {
            Requests = requests,
            Traced = queries.Count,
            TracedMs = timedCount == 0 ? null : CostTally.Rounded(timedMs / timedCount),
            Waterfalls =
                sorted.Count == 0 ? null : [sorted[(sorted.Count - 1) / 2], sorted[(int)(SlowQuantile * sorted.Count)]],
        };
    }
}
