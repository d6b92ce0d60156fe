using PerfOps.Plans;

namespace PerfOps.Engine;

/// <summary>Shares out turns by weight, in a fixed order that starts with one turn for each. Thread-safe.</summary>
/// <param name="segment">Hosts divide the first turns among them, or all would give them to the same scenarios.</param>
internal sealed class WeightedRoundRobin(IReadOnlyList<double> weights, ExecutionSegment segment)
{
    private readonly Lock gate = new();
    private readonly double[] credit = new double[weights.Count];
    private readonly double total = weights.Sum();
    private volatile int introduced;

    /// <summary>The scenario whose first turn is next; null when this host has given all of its first turns.</summary>
    public int? Owed => segment.GlobalIndex(introduced) is var place && place < credit.Length ? (int)place : null;

    public int Next()
    {
        if (credit.Length == 1)
        {
            introduced = 1;
            return 0;
        }

        lock (gate)
        {
            var chosen = 0;
            for (var index = 0; index < credit.Length; index++)
            {
                credit[index] += weights[index];
                chosen = credit[index] > credit[chosen] ? index : chosen;
            }

            // An early turn is paid for like any other, so the shares still come out exact.
            if (Owed is { } owed)
            {
                chosen = owed;
                introduced++;
            }

            credit[chosen] -= total;
            return chosen;
        }
    }
}
