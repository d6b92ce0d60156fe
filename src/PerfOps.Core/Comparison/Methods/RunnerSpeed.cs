using MathNet.Numerics.Statistics;
using PerfOps.Results;

namespace PerfOps.Comparison.Methods;

/// <summary>Says how much slower the runner's own speed made each run of a target that shares its machine.</summary>
internal sealed class RunnerSpeed
{
    private readonly double usualProbe;
    private readonly double computingShare;

    public RunnerSpeed(PerfResult current, PerfResult baseline)
    {
        var isKnown = current
            .Data.Runs.Concat(baseline.Data.Runs)
            .All(run => run.Runner is { ProbeMicroseconds: > 0, ComputingShare: not null });
        if (isKnown)
        {
            usualProbe = baseline.Data.Runs.Select(run => run.Runner!.ProbeMicroseconds!.Value).Median();

            // Other work on the machine only ever adds to the share, so the lesser side is nearer the truth.
            computingShare = Math.Min(Share(current), Share(baseline));
        }
    }

    /// <summary>A factor on the run's times, against the baseline's usual speed; 1 where nothing is known.</summary>
    public double Slowness(Run run) =>
        computingShare > 0 ? 1 + (computingShare * ((run.Runner!.ProbeMicroseconds!.Value / usualProbe) - 1)) : 1;

    private static double Share(PerfResult result) =>
        result.Data.Runs.Select(run => run.Runner!.ComputingShare!.Value).Median();
}
