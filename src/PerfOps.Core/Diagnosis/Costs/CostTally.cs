using PerfOps.Results;

namespace PerfOps.Diagnosis.Costs;

/// <summary>Adds up what the requests of one series have cost, by operation and in bounded memory.</summary>
internal sealed class CostTally
{
    private const int MaxKeys = 2000;
    private const int MaxKeptOfKind = 40;
    private const int MaxDigits = 5;

    private readonly Dictionary<OperationKey, (Cost Sum, double SquaredMs)> sums = [];
    private long requests;
    private long timedRequests;

    /// <summary>Rounds a figure that is to be stored.</summary>
    public static double Rounded(double value) => Math.Round(value, MaxDigits);

    /// <summary>
    /// The latency above which a request is one of the slowest fiftieth, and so of a pause or a first use.
    /// </summary>
    public static double OutlierLimit(IEnumerable<double> latencies)
    {
        const int FewestWithOutlier = 8;
        var sorted = latencies.Order().ToList();
        return sorted.Count < FewestWithOutlier ? double.MaxValue : sorted[^(2 + (sorted.Count / 50))];
    }

    /// <param name="isOutlier">Whether its times are left out. Its counts and bytes are taken all the same.</param>
    /// <param name="count">How many requests shared these costs.</param>
    public void AddRequest(IEnumerable<(OperationKey Key, Cost Cost)> costs, bool isOutlier = false, long count = 1)
    {
        requests += count;
        timedRequests += isOutlier ? 0 : count;
        var byKey = costs.AggregateBy(one => one.Key, new Cost(), (sum, one) => sum.Plus(one.Cost));
        foreach (var (stated, cost) in byKey)
        {
            var key = sums.Count < MaxKeys || sums.ContainsKey(stated) ? stated : new(stated.Kind, Operation.Other);
            var ms = isOutlier ? 0 : cost.Ms;
            var (sum, squaredMs) = sums.GetValueOrDefault(key);
            sums[key] = (sum.Plus(cost with { Ms = ms }), squaredMs + (ms * ms / count));
        }
    }

    /// <summary>
    /// The costliest first. The rest make one operation for each method among those, and one for each kind.
    /// </summary>
    public List<Operation> Operations() =>
        [
            .. sums.GroupBy(pair => pair.Key.Kind)
                .SelectMany(kind =>
                {
                    var ranked = kind.OrderByDescending(pair => (pair.Value.Sum.Bytes, pair.Value.Sum.Ms)).ToList();
                    var names = ranked.Take(MaxKeptOfKind).Select(pair => pair.Key.Name).ToHashSet();
                    OperationKey Rest(string name) => new(kind.Key, names.Contains(name) ? name : Operation.Other);
                    return ranked.Select(
                        (pair, rank) => (Key: rank < MaxKeptOfKind ? pair.Key : Rest(pair.Key.Name), pair.Value)
                    );
                })
                .GroupBy(one => one.Key, one => one.Value)
                .Select(same =>
                    Mean(same.Key, same.Aggregate((a, b) => (a.Sum.Plus(b.Sum), a.SquaredMs + b.SquaredMs)))
                )
                .OrderByDescending(operation => operation.Ms),
        ];

    private Operation Mean(OperationKey key, (Cost Sum, double SquaredMs) total)
    {
        var timed = Math.Max(1, timedRequests);
        var mean = total.Sum.Ms / timed;
        var variance = Math.Max(0, (total.SquaredMs / timed) - (mean * mean));
        return new Operation(key.Kind, key.Name, Rounded(mean), Rounded(Math.Sqrt(variance / Math.Max(1, timed - 1))))
        {
            Calls = key.Kind is WorkKind.Query or WorkKind.Call or WorkKind.Span
                ? Rounded(total.Sum.Calls / requests)
                : null,
            Bytes = key.Kind == WorkKind.Allocation ? Math.Round(total.Sum.Bytes / requests) : null,
            Detail = key.Detail,
            Location = key.Location,
        };
    }
}
