using MathNet.Numerics.Statistics;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Comparison.Methods;

/// <summary>Tells whether the machine that made the load was busier for a result than for its baseline.</summary>
internal static class RunnerDisturbance
{
    /// <summary>The share of a run's time for which a runner must be disturbed before that matters.</summary>
    private const double NoticeablePercent = 10;

    /// <summary>The disturbance as a clause; null unless half or more of the result's runs had one.</summary>
    public static string? Of(PerfResult current, PerfResult baseline)
    {
        // A test that always fills its machine fills it for the baseline too.
        var usual = baseline.Data.Runs.Select(Percent).Median();
        var disturbed = current.Data.Runs.Where(run => Percent(run) > usual + NoticeablePercent).ToList();
        if (2 * disturbed.Count < current.Data.Runs.Count)
        {
            return null;
        }

        var busy = disturbed.Average(run => run.Runner?.DisturbedPercent ?? 0);
        return busy > usual + NoticeablePercent
            ? $"the runner was disturbed for {NumberFormat.Percent(Math.Round(busy))} of the time"
            : "the generator could not keep up";
    }

    /// <summary>
    /// A warning for runs that are about to become a baseline; null unless half or more were disturbed.
    /// </summary>
    public static string? OfBaseline(PerfResult baseline)
    {
        var usual = baseline.Data.Runs.Select(run => run.Runner?.DisturbedPercent ?? 0).Median();
        return usual > NoticeablePercent
            ? $"The runner was busy for {NumberFormat.Percent(Math.Round(usual))} of the time. Unless the test itself fills "
                + "it, this baseline is slower than it should be, and will hide regressions."
            : null;
    }

    private static double Percent(Run run) => run.GeneratorWasLimit == true ? 100 : run.Runner?.DisturbedPercent ?? 0;
}
