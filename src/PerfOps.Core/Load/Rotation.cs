namespace PerfOps.Load;

/// <summary>Shares out turns by weight, in a fixed order that starts with one turn for each. Thread-safe.</summary>
internal sealed class Rotation(IReadOnlyList<double> weights)
{
    private readonly Lock gate = new();
    private readonly double[] credit = new double[weights.Count];
    private readonly double total = weights.Sum();
    private int introduced;

    public int Next()
    {
        if (credit.Length == 1)
        {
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
            chosen = introduced < credit.Length ? introduced++ : chosen;
            credit[chosen] -= total;
            return chosen;
        }
    }
}
