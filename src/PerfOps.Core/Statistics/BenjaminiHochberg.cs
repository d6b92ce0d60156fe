namespace PerfOps.Statistics;

/// <summary>Limits the share of false discoveries among many tests.</summary>
internal static class BenjaminiHochberg
{
    /// <summary>Benjamini-Hochberg adjusted p-values, in the order given.</summary>
    public static double[] Adjust(IReadOnlyList<double> pValues)
    {
        var adjusted = new double[pValues.Count];
        var rank = pValues.Count;
        var smallest = 1.0;
        foreach (var index in Enumerable.Range(0, pValues.Count).OrderByDescending(index => pValues[index]))
        {
            smallest = Math.Min(smallest, pValues[index] * pValues.Count / rank);
            adjusted[index] = smallest;
            rank--;
        }

        return adjusted;
    }
}
