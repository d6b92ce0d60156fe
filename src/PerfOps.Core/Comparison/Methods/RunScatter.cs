using MathNet.Numerics.Statistics;

namespace PerfOps.Comparison.Methods;

/// <summary>
/// Where the runs of a pair's two sides lie, and how far they scatter, as natural logarithms and net of the runner's
/// speed.
/// </summary>
internal sealed class RunScatter
{
    /// <summary>How many runs' worth of scatter the prior counts for.</summary>
    public const double PriorWeight = 3;

    // A slower run than this, in standard deviations, counts as if it lay here.
    private const double WildRun = 4;

    /// <param name="pair">All its figures must be above zero.</param>
    public RunScatter(MetricPair pair)
    {
        Pair = pair;
        var betweenRuns = NoisePrior.BetweenRuns(pair);
        PriorVariance = (betweenRuns * betweenRuns) + NoisePrior.SamplingVariance(pair);

        var before = Badness(pair.Baseline);
        var after = Badness(pair.Current);
        Freedom = before.Length + after.Length - 2;
        var reach = WildRun * RobustDeviation(before, after);
        before = Capped(before, reach);
        after = Capped(after, reach);

        Worsening = after.Mean() - before.Mean();
        RunnerEffect = MeanRunnerEffect(pair.Current) - MeanRunnerEffect(pair.Baseline);
        Change = new Change(pair.Metric, Level(pair.Baseline, before), Level(pair.Current, after));
        ObservedVariance = Freedom == 0 ? 0 : (Squares(before) + Squares(after)) / Freedom;
    }

    public MetricPair Pair { get; }

    /// <summary>The move between the geometric means of the two sides' runs, as they were measured.</summary>
    public Change Change { get; }

    /// <summary>The logarithm of how many times worse the current side is.</summary>
    public double Worsening { get; }

    /// <summary>The logarithm of how many times worse the runner's speed alone made the current side.</summary>
    public double RunnerEffect { get; }

    /// <summary>The change that remains at the baseline's speed of the runner.</summary>
    public Change NetChange =>
        Change with
        {
            After = Change.After * Math.Exp(Pair.IsLowerBetter ? -RunnerEffect : RunnerEffect),
        };

    /// <summary>The variance of one run that <see cref="NoisePrior"/> expects.</summary>
    public double PriorVariance { get; }

    /// <summary>The variance of one run that these runs show; 0 with one run a side.</summary>
    public double ObservedVariance { get; }

    /// <summary>The degrees of freedom of <see cref="ObservedVariance"/>.</summary>
    public int Freedom { get; }

    // One wild run would move the mean and widen the scatter, and so could both raise an alarm and hide a regression.
    // Disturbances only ever make a run slower, so a fast one is taken at its word.
    private static double[] Capped(double[] runs, double reach)
    {
        var cap = runs.Median() + reach;
        return [.. runs.Select(run => Math.Min(run, cap))];
    }

    private static double MeanRunnerEffect(MetricSamples side) =>
        side.Figures.Average(run => Math.Log(run.RunnerSlowness));

    private static double Squares(double[] runs) => runs.Length == 1 ? 0 : runs.Variance() * (runs.Length - 1);

    private static IEnumerable<double> Distances(double[] runs)
    {
        var middle = runs.Median();
        return runs.Select(run => Math.Abs(run - middle)).Order().Skip(1);
    }

    // Higher is worse, whichever way the metric improves.
    private double[] Badness(MetricSamples side) =>
        [.. side.Figures.Select(run => Math.Log(Pair.WorseFactor(1, run.Value) / run.RunnerSlowness))];

    // Equal figures come back as they are, where a logarithm and its inverse would leave dust.
    private double Level(MetricSamples side, double[] badness)
    {
        var measured = badness.Mean() + MeanRunnerEffect(side);
        return side.Runs.Distinct().Count() == 1 ? side.Runs[0] : Math.Exp(Pair.IsLowerBetter ? measured : -measured);
    }

    private double RobustDeviation(double[] before, double[] after)
    {
        const double DeviationsInMedianDistance = 1.4826;
        var observed =
            DeviationsInMedianDistance * Distances(before).Concat(Distances(after)).DefaultIfEmpty(0).Median();
        return Math.Sqrt(((PriorWeight * PriorVariance) + (Freedom * observed * observed)) / (PriorWeight + Freedom));
    }
}
