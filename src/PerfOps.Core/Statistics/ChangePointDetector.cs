using MathNet.Numerics.Statistics;

namespace PerfOps.Statistics;

/// <summary>
/// Finds where a sequence moved to a new level and stayed. <see cref="Segmentation"/> proposes segments that differ in
/// level or in spread. Neighbours whose levels cannot be told apart are then merged, so only shifts of level remain.
/// </summary>
internal static class ChangePointDetector
{
    public const int MinPoints = 2 * MinSegmentLength;

    // One or two points that stand apart are outliers, however far out they lie.
    private const int MinSegmentLength = 3;

    /// <param name="leastShare">The smallest shift to report, as a share of the level.</param>
    public static List<ChangePoint> Find(IReadOnlyList<double> values, double leastShare) =>
        FindWith(ChangePointSettings.Default, values, leastShare);

    /// <summary>Finds shifts under other settings. tests/Benchmarks/Changes.ps1 calls this by reflection.</summary>
    public static List<ChangePoint> FindWith(
        ChangePointSettings settings,
        IReadOnlyList<double> values,
        double leastShare
    )
    {
        if (values.Count < MinPoints)
        {
            return [];
        }

        // Like a logarithm, so that noise and shifts are relative, but defined at zero and below.
        var typicalSize = values.Select(Math.Abs).Where(size => size > 0).DefaultIfEmpty(1).Median();
        var points = values.Select(value => Math.Asinh(Math.Clamp(value / typicalSize * 100, -1e100, 1e100))).ToArray();
        var bounds = Segmentation.Fit(points, settings);
        MergeWeakSteps(points, bounds, Math.Log(1 + leastShare), settings.MinStandardErrors);

        var levels = bounds.Zip(bounds.Skip(1), (from, to) => values.Skip(from).Take(to - from).Median()).ToList();
        return
        [
            .. Enumerable
                .Range(1, bounds.Count - 2)
                .Select(step => new ChangePoint(bounds[step], levels[step - 1], levels[step])),
        ];
    }

    // The weakest step goes first, since that makes the segments beside it longer and their steps surer.
    private static void MergeWeakSteps(double[] points, List<int> bounds, double leastShift, double leastStandardErrors)
    {
        var segments = bounds.Zip(bounds.Skip(1), (from, to) => Segment.Of(points[from..to])).ToList();
        while (segments.Count > 1)
        {
            double StrengthAfter(int index) =>
                Strength(segments[index], segments[index + 1], leastShift, leastStandardErrors);

            var weakest = Enumerable.Range(0, segments.Count - 1).MinBy(StrengthAfter);
            if (StrengthAfter(weakest) >= 1)
            {
                return;
            }

            bounds.RemoveAt(weakest + 1);
            segments.RemoveAt(weakest + 1);
            segments[weakest] = Segment.Of(points[bounds[weakest]..bounds[weakest + 1]]);
        }
    }

    // The size of a step as a multiple of the size that it needs in order to be reported.
    private static double Strength(Segment before, Segment after, double leastShift, double leastStandardErrors)
    {
        const double RoundingError = 1e-9;

        if (Math.Max(before.Length, after.Length) < MinSegmentLength)
        {
            // An outlier can cut a brief level into short pieces, which must rejoin before a neighbour takes one.
            return double.NegativeInfinity;
        }

        var shift = Math.Abs(after.Level - before.Level);
        if (Math.Min(before.Length, after.Length) < MinSegmentLength)
        {
            // A negative strength merges outliers before any step is judged, into the neighbour with the nearer level.
            return -1 / (shift + RoundingError);
        }

        var standardError = Math.Sqrt(before.LevelVariance + after.LevelVariance);
        var quieterSpread = Math.Min(before.Spread, after.Spread);
        var noise = Math.Max(leastStandardErrors * standardError, quieterSpread);
        return shift / Math.Max(noise, Math.Max(leastShift, RoundingError));
    }

    private readonly record struct Segment(double Level, double Spread, int Length)
    {
        public double LevelVariance => Spread * Spread / Length;

        // The spread comes from the upper quartile of the deviations. Their median would make two outliers with an
        // ordinary point between them look like a steady level.
        public static Segment Of(double[] points)
        {
            const double QuartileDeviationOfUnitNormal = 1.15;

            var level = points.Median();
            var rank = (int)Math.Ceiling(0.75 * points.Length);
            var quartile = points.Select(point => Math.Abs(point - level)).Order().ElementAt(rank - 1);
            return new Segment(level, quartile / QuartileDeviationOfUnitNormal, points.Length);
        }
    }
}
