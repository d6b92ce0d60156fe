using MathNet.Numerics.Statistics;
using PerfOps.Statistics;

namespace PerfOps.Comparison.Methods;

/// <summary>
/// A pair's change with its standard error. The noise of a run starts as the prior, which the other series of the
/// comparison scale, and moves towards the scatter of the pair's own runs as those grow in number.
/// </summary>
internal sealed class ChangeEstimate
{
    // The prior is itself uncertain, about as much as a variance from thirty runs.
    private const double PriorFreedom = 30;

    // Steady neighbours may halve the noise that is expected of a series, and no more.
    private const double MinPriorScale = 0.25;

    // A target feels the runner's speed only about as the probe does, so this share of its effect is in doubt.
    private const double RunnerEffectError = 0.25;

    private const int MinSeriesToScatter = 5;

    private readonly double priorPart;
    private readonly double observedPart;
    private readonly double jobVariance;
    private readonly int observedFreedom;

    private ChangeEstimate(RunScatter scatter, double priorScale)
    {
        Scatter = scatter;
        observedFreedom = scatter.Freedom;

        // Nothing is known in advance of a metric that is no speed, so its own runs speak alone where they scatter.
        var hasPrior = scatter.Pair.IsSpeed || scatter.ObservedVariance <= scatter.PriorVariance;
        var priorWeight = hasPrior ? RunScatter.PriorWeight : 0;
        priorPart = priorWeight * priorScale * scatter.PriorVariance / (priorWeight + scatter.Freedom);
        observedPart = scatter.Freedom * scatter.ObservedVariance / (priorWeight + scatter.Freedom);

        // The runs of one job meet one deployment of the target, whose luck no repeat averages out.
        jobVariance = scatter.Pair.IsBenchmark ? 0 : Math.Pow(NoisePrior.BetweenRuns(scatter.Pair) / 2, 2);
        BaselineRuns = scatter.Pair.LevelRuns ?? scatter.Pair.Baseline.Figures.Count;
        Test = TestWith(BaselineRuns, scatter.Pair.Current.Figures.Count);
    }

    public RunScatter Scatter { get; }

    public int BaselineRuns { get; }

    /// <summary>The worsening as a logarithm, with its standard error.</summary>
    public Welch Test { get; }

    /// <param name="pairs">All their figures must be above zero.</param>
    public static List<ChangeEstimate> Of(IEnumerable<MetricPair> pairs) =>
        [.. pairs.Select(pair => new RunScatter(pair)).GroupBy(one => one.Pair.Metric.Name).SelectMany(OfOneMetric)];

    /// <summary>
    /// The test as it would be with so many runs a side, if the change and the noise stayed as they are.
    /// </summary>
    public Welch TestWith(int baselineRuns, int currentRuns)
    {
        var share = (1.0 / baselineRuns) + (1.0 / currentRuns);
        var assumed =
            (priorPart * share) + (jobVariance * (2 - share)) + Math.Pow(RunnerEffectError * Scatter.RunnerEffect, 2);
        var observed = observedPart * share;
        var variance = assumed + observed;

        // The Welch-Satterthwaite rule for a sum of variances.
        var doubt = (assumed * assumed / PriorFreedom) + (observed * observed / Math.Max(1, observedFreedom));
        var freedom = doubt > 0 ? variance * variance / doubt : PriorFreedom;
        return new Welch(Scatter.Worsening, Math.Sqrt(variance), freedom);
    }

    private static IEnumerable<ChangeEstimate> OfOneMetric(IEnumerable<RunScatter> series)
    {
        var all = series.ToList();
        var speeds = all.FindAll(one => one.Pair.IsSpeed);
        var scale = speeds.Exists(one => one.Freedom > 0) ? ScaleByRuns(speeds) : ScaleByChanges(speeds);
        return all.Select(one => new ChangeEstimate(one, one.Pair.IsSpeed ? scale : 1));
    }

    // The series that have several runs show whether this target and runner are noisier or steadier than the prior.
    private static double ScaleByRuns(List<RunScatter> series)
    {
        var repeated = series.FindAll(one => one.Freedom > 0);
        var typical = repeated.Select(one => one.ObservedVariance / one.PriorVariance).Median();

        // A series' own runs already count for it, so a lone series lends nothing.
        var weight = repeated.Average(one => one.Freedom) * (repeated.Count - 1);
        return Math.Max(MinPriorScale, Blend(typical, weight));
    }

    // With one run a side, changes that differ from series to series show noise. They cannot show the luck that all
    // series share, so they only ever widen the prior. Neighbours in order of size lie close together even where some
    // series did regress, so the measure is the narrowest range that holds half of them.
    private static double ScaleByChanges(List<RunScatter> series)
    {
        if (series.Count < MinSeriesToScatter)
        {
            return 1;
        }

        const double DeviationsInMiddleHalf = 1.349;
        var changes = series.Select(one => one.Worsening).Order().ToList();
        var narrowestHalf = changes.Zip(changes.Skip((changes.Count - 1) / 2), (low, high) => high - low).Min();
        var expected = 2 * series.Select(one => one.PriorVariance).Median();
        var observed = Math.Pow(narrowestHalf / DeviationsInMiddleHalf, 2);
        return Math.Max(1, Blend(observed / expected, series.Count - 1));
    }

    private static double Blend(double observedScale, double weight) =>
        (RunScatter.PriorWeight + (weight * observedScale)) / (RunScatter.PriorWeight + weight);
}
