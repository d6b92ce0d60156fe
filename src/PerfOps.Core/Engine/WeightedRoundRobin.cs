using PerfOps.Plans;

namespace PerfOps.Engine;

/// <summary>Picks scenarios by weight, in a fixed order that starts with one turn for each. Not thread-safe.</summary>
/// <param name="segment">Hosts divide the first turns among them, or all would give them to the same scenarios.</param>
internal sealed class WeightedRoundRobin(IReadOnlyList<double> weights, ExecutionSegment segment)
{
    private readonly double[] credit = new double[weights.Count];
    private readonly double totalWeight = weights.Sum();
    private int firstTurnsGiven;

    /// <summary>The scenario whose first turn is next; null when this host has given all of its first turns.</summary>
    public int? Owed
    {
        get
        {
            var index = segment.GlobalIndex(firstTurnsGiven);
            return index < credit.Length ? (int)index : null;
        }
    }

    /// <summary>The index of the scenario whose turn it is.</summary>
    public int Next()
    {
        var chosen = 0;
        for (var index = 0; index < credit.Length; index++)
        {
            credit[index] += weights[index];
            if (credit[index] > credit[chosen])
            {
                chosen = index;
            }
        }

        // An early turn is paid for like any other, so the shares still come out exact.
        if (Owed is { } owed)
        {
            chosen = owed;
            firstTurnsGiven++;
        }

        credit[chosen] -= totalWeight;
        return chosen;
    }
}
