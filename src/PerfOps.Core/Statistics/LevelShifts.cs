using MathNet.Numerics.Statistics;

namespace PerfOps.Statistics;

/// <param name="Index">The first point after the shift.</param>
/// <param name="Before">The median since the shift before it.</param>
internal readonly record struct LevelShift(int Index, double Before, double After);

/// <summary>
/// Finds where a sequence moved to a new level and stayed. It is the best fit of a step function under a capped
/// squared error, so that an outlier costs little and is not worth two steps; steps that are too small to tell from
/// the noise around them are then dropped.
/// </summary>
internal static class LevelShifts
{
    public const int FewestPoints = 6;

    // A point costs at most as much as one that is two standard deviations out.
    private const double MostCost = 4;
    private const double PenaltyFactor = 3;
    private const double LeastNoise = 0.002;
    private const double LeastStandardErrors = 4;
    private const int NoiseWindow = 5;
    private const int MostLevels = 4000;

    /// <param name="leastShare">The smallest shift to report, as a share of the level.</param>
    public static List<LevelShift> Find(IReadOnlyList<double> values, double leastShare)
    {
        if (values.Count < FewestPoints)
        {
            return [];
        }

        // Like a logarithm, so that noise and shifts are relative, but defined at zero and below.
        var knee = values.Select(Math.Abs).Where(size => size > 0).DefaultIfEmpty(1).Median() / 100;
        var points = values.Select(value => Math.Asinh(Math.Clamp(value / knee, -1e100, 1e100))).ToArray();
        var bounds = Fit(points);
        Prune(points, bounds, Math.Log(1 + leastShare));

        var levels = bounds.Zip(bounds.Skip(1), (from, to) => values.Skip(from).Take(to - from).Median()).ToList();
        return
        [
            .. Enumerable
                .Range(1, bounds.Count - 2)
                .Select(step => new LevelShift(bounds[step], levels[step - 1], levels[step])),
        ];
    }

    // For each level, the cheapest way to explain the points so far and end on it.
    private static List<int> Fit(double[] points)
    {
        var jumps = points.Zip(points.Skip(1), (before, after) => Math.Abs(after - before)).ToArray();
        var usualNoise = Math.Max(LeastNoise, NoiseOf(jumps));
        var spacing = Math.Max(usualNoise / 2, (points.Max() - points.Min()) / MostLevels);
        var levels = points.Select(point => Math.Round(point / spacing) * spacing).Distinct().ToArray();
        var penalty = PenaltyFactor * Math.Log(points.Length);
        var (costs, starts, lastStart) = (new double[levels.Length], new int[levels.Length], new int[points.Length]);
        var best = 0;
        for (var index = 0; index < points.Length; index++)
        {
            var nearby = jumps[Math.Max(0, index - NoiseWindow)..Math.Min(jumps.Length, index + NoiseWindow)];
            var noise = Math.Max(Math.Max(usualNoise, spacing), NoiseOf(nearby));
            var afterStep = costs[best] + penalty;
            best = 0;
            for (var level = 0; level < levels.Length; level++)
            {
                if (costs[level] > afterStep)
                {
                    (costs[level], starts[level]) = (afterStep, index);
                }

                var distance = (points[index] - levels[level]) / noise;
                costs[level] += Math.Min(distance * distance, MostCost);
                best = costs[level] < costs[best] ? level : best;
            }

            lastStart[index] = starts[best];
        }

        List<int> bounds = [points.Length];
        while (bounds[^1] > 0)
        {
            bounds.Add(lastStart[bounds[^1] - 1]);
        }

        bounds.Reverse();
        return bounds;
    }

    // The weakest step goes first, since that makes the stretches beside it longer and their steps surer.
    private static void Prune(double[] points, List<int> bounds, double leastShift)
    {
        double Strength(int step)
        {
            var (before, after) = (points[bounds[step - 1]..bounds[step]], points[bounds[step]..bounds[step + 1]]);
            var (noiseBefore, noiseAfter) = (Spread(before), Spread(after));
            var error = Math.Sqrt(
                (noiseBefore * noiseBefore / before.Length) + (noiseAfter * noiseAfter / after.Length)
            );
            double[] needed = [leastShift, Math.Min(noiseBefore, noiseAfter), LeastStandardErrors * error, 1e-9];
            return Math.Abs(after.Median() - before.Median()) / needed.Max();
        }

        var strengths = Enumerable.Range(1, bounds.Count - 2).Select(Strength).ToList();
        while (strengths.Count > 0 && strengths.Min() is < 1 and var weakest)
        {
            var place = strengths.IndexOf(weakest);
            strengths.RemoveAt(place);
            bounds.RemoveAt(place + 1);
            foreach (var neighbour in new[] { place - 1, place }.Where(index => index >= 0 && index < strengths.Count))
            {
                strengths[neighbour] = Strength(neighbour + 1);
            }
        }
    }

    // The two constants turn a median distance into the standard deviation of normal noise.
    private static double NoiseOf(double[] jumps) => jumps.Median() / 0.954;

    private static double Spread(double[] points)
    {
        var middle = points.Median();
        return 1.4826 * points.Select(point => Math.Abs(point - middle)).Median();
    }
}
