using PerfOps.Results;

namespace PerfOps.Gates;

/// <summary>Keeps a bad run from becoming the measure of later ones.</summary>
internal static class BaselineFitness
{
    /// <summary>Why the result is no fit baseline, or null when it is one.</summary>
    public static string? Objection(PerfResult result)
    {
        if (result.Status == RunStatus.Aborted || result.Verdict == Verdict.Fail)
        {
            return result.Summary;
        }

        // Nobody may have judged the run, but its errors speak for themselves.
        var failing = result.Series.FirstOrDefault(series =>
            series.ErrorPercent > Judgement.DefaultMaxErrorPercent && !result.HasErrorRule(series.Name)
        );
        return failing is null ? null : $"{failing.Name}: {Figures.Percent(failing.ErrorPercent)} of requests failed.";
    }
}
