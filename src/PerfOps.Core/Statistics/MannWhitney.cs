using MathNet.Numerics.Distributions;

namespace PerfOps.Statistics;

/// <summary>The Mann-Whitney U test, which compares two samples by rank.</summary>
internal static class MannWhitney
{
    private const int MaxForExact = 60;

    /// <summary>
    /// The two-sided p-value of the U test. It is exact, ties included, for up to 60 values in all; beyond that it is
    /// the normal approximation, corrected for ties and continuity.
    /// </summary>
    public static double PValue(
        IReadOnlyList<(double Value, long Count)> first,
        IReadOnlyList<(double Value, long Count)> second
    )
    {
        var ties = first
            .Select(item => (item.Value, Own: item.Count, All: item.Count))
            .Concat(second.Select(item => (item.Value, Own: 0L, All: item.Count)))
            .GroupBy(item => item.Value)
            .OrderBy(group => group.Key)
            .Select(group => (Own: group.Sum(item => item.Own), All: group.Sum(item => item.All)))
            .ToList();

        // Ranks are doubled, so that the mid-rank of a tie is a whole number.
        var ranks = new List<(long Doubled, long Count)>();
        double sum = 0;
        long total = 0;
        foreach (var (own, all) in ties)
        {
            ranks.Add(((2 * total) + all + 1, all));
            sum += (double)ranks[^1].Doubled * own;
            total += all;
        }

        var size = first.Sum(item => item.Count);
        return Math.Min(
            1,
            2 * (total <= MaxForExact ? ExactTail(ranks, (int)size, (int)sum) : NormalTail(ranks, size, total, sum))
        );
    }

    // Counts the ways to pick so many of the ranks, by their sum.
    private static double ExactTail(List<(long Doubled, long Count)> ranks, int size, int observed)
    {
        var most = (int)ranks.Sum(rank => rank.Doubled * rank.Count);
        var ways = Enumerable.Range(0, size + 1).Select(_ => new double[most + 1]).ToArray();
        ways[0][0] = 1;
        foreach (var rank in ranks.SelectMany(rank => Enumerable.Repeat((int)rank.Doubled, (int)rank.Count)))
        {
            for (var picked = size; picked > 0; picked--)
            {
                for (var sum = rank; sum <= most; sum++)
                {
                    ways[picked][sum] += ways[picked - 1][sum - rank];
                }
            }
        }

        return Math.Min(ways[size][..(observed + 1)].Sum(), ways[size][observed..].Sum()) / ways[size].Sum();
    }

    private static double NormalTail(
        List<(long Doubled, long Count)> ranks,
        double size,
        double total,
        double doubledSum
    )
    {
        var tied = ranks.Sum(rank => Math.Pow(rank.Count, 3) - rank.Count);
        var variance = size * (total - size) / 12 * (total + 1 - (tied / (total * (total - 1))));
        var distance = Math.Abs(doubledSum - (size * (total + 1))) / 2;
        return ranks.Count == 1 ? 1 : Normal.CDF(0, 1, -(distance - 0.5) / Math.Sqrt(variance));
    }
}
