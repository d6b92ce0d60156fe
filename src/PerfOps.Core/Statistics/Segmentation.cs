namespace PerfOps.Statistics;

/// <summary>
/// Splits a series into segments by penalised maximum likelihood. Each segment has its own level and its own spread,
/// so a noisy stretch is one wide segment instead of many steps. The noise follows Student's t distribution with three
/// degrees of freedom, whose heavy tails keep outliers from pulling on a level.
/// </summary>
internal static class Segmentation
{
    private const double BasePenalty = 2;

    // The search takes time in proportion to the number of levels, so a series that needs more gets a coarser grid.
    private const int MaxLevels = 2000;

    /// <returns>The index at which each segment starts, followed by the number of points.</returns>
    public static List<int> Fit(double[] points, ChangePointSettings settings)
    {
        var models = CandidateModels(points, Math.Max(settings.MinNoise, DefaultNoise(points)));

        // The penalty grows faster than the ln n of the Schwarz criterion, which assumes independent noise. Real noise
        // is autocorrelated, and a longer series holds longer runs of it that look like levels.
        var penalty = BasePenalty + (settings.PenaltyFactor * Math.Pow(Math.Log(points.Length), 2));
        var lastStarts = LastSegmentStarts(points, models, penalty);

        List<int> bounds = [points.Length];
        while (bounds[^1] > 0)
        {
            bounds.Add(lastStarts[bounds[^1] - 1]);
        }

        bounds.Reverse();
        return bounds;
    }

    // The Viterbi algorithm: for each point, where the last segment starts in the best fit that ends at that point.
    // Likelihoods are multiplied, which spares a logarithm for each model and point. They are kept relative to the
    // best one so that they do not underflow.
    private static int[] LastSegmentStarts(double[] points, SegmentModel[] models, double penalty)
    {
        var newSegmentLikelihood = Math.Exp(-penalty);
        var likelihoods = new double[models.Length];
        var starts = new int[models.Length];
        var lastStarts = new int[points.Length];
        var rescale = 1.0;
        for (var index = 0; index < points.Length; index++)
        {
            var best = 0.0;
            for (var model = 0; model < models.Length; model++)
            {
                var likelihood = likelihoods[model] * rescale;
                if (likelihood < newSegmentLikelihood)
                {
                    likelihood = newSegmentLikelihood;
                    starts[model] = index;
                }

                likelihood *= models[model].Density(points[index]);
                likelihoods[model] = likelihood;
                if (likelihood > best)
                {
                    best = likelihood;
                    lastStarts[index] = starts[model];
                }
            }

            rescale = 1 / best;
        }

        return lastStarts;
    }

    // Spreads double from the narrowest until they span the series. Levels lie half a spread apart, near the points.
    private static SegmentModel[] CandidateModels(double[] points, double leastSpread)
    {
        var range = points.Max() - points.Min();
        var models = new List<SegmentModel>();
        for (var spread = leastSpread; models.Count == 0 || spread < range; spread *= 2)
        {
            var spacing = spread / 2;
            var levels = points.Select(point => Math.Round(point / spacing) * spacing).Distinct().ToList();
            if (levels.Count <= MaxLevels)
            {
                models.AddRange(levels.Select(level => new SegmentModel(level, 1 / spread)));
            }
        }

        return [.. models];
    }

    // The noise is read from the jumps between neighbouring points, which a shift hardly affects. Their upper quartile
    // is used rather than their median, so that a metric that often flips between two modes counts as noisy.
    private static double DefaultNoise(double[] points)
    {
        const double QuartileJumpOfUnitNormal = 1.627;

        // One step and one outlier make three large jumps, which in a short series would reach the quartile.
        const int JumpsLeftOut = 3;

        var jumps = points.Zip(points.Skip(1), (before, after) => Math.Abs(after - before)).ToArray();
        var rank = Math.Min((int)Math.Ceiling(0.75 * jumps.Length), jumps.Length - JumpsLeftOut);
        return jumps.Order().ElementAt(rank - 1) / QuartileJumpOfUnitNormal;
    }

    private readonly record struct SegmentModel(double Level, double InverseSpread)
    {
        // The density of Student's t with three degrees of freedom, without its constant factor.
        public double Density(double point)
        {
            var distance = (point - Level) * InverseSpread;
            var tail = 3 + (distance * distance);
            return InverseSpread / (tail * tail);
        }
    }
}
