using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Comparison.Baselines;

/// <summary>Keeps a bad run from becoming the measure of later ones.</summary>
internal static class BaselineValidator
{
    /// <summary>Why the result is no fit baseline, or null when it is one.</summary>
    public static string? Objection(PerfResult result)
    {
        if (result.Status == RunStatus.Aborted || result.Verdict == Verdict.Fail)
        {
            return result.Summary;
        }

        if (result.HasBackedOff)
        {
            return "The run backed off, so its figures are not those of its load.";
        }

        if (result.WasThrottled)
        {
            return "A Raspberry Pi was throttled during the run, which made it slower than it should be.";
        }

        // Nobody may have judged the run, but its errors speak for themselves.
        var requests = result.Summaries.Where(series => series.Kind != SeriesKind.Group);
        var failing = requests
            .Select(series => new SeriesRow(series))
            .FirstOrDefault(series =>
                series.ErrorPercent > VerdictCalculator.DefaultMaxErrorPercent && !result.HasErrorRule(series.Name)
            );
        return failing is null
            ? result.Outages.FirstOrDefault()?.Text
            : $"{failing.Name}: {NumberFormat.Percent(failing.ErrorPercent)} of requests failed.";
    }

    /// <summary>Says that a baseline is of other scenarios than a run; null when it is of the same.</summary>
    /// <param name="only">The run's scenarios; null for its whole plan.</param>
    public static string? OtherScenarios(PerfResult baseline, string? only)
    {
        static string Describe(string? only) => only is null ? "the whole plan" : $"only {only}";

        return baseline.Only == only
            ? null
            : $"The baseline is of {Describe(baseline.Only)}, and this run is of {Describe(only)}. "
                + "Each choice of scenarios needs a baseline of its own.";
    }

    /// <summary>
    /// Whether a history may take the result into its baseline. A slowdown that only warned would otherwise become the
    /// norm, which only a person's pin may make it.
    /// </summary>
    public static bool IsGoodInHistory(PerfResult result) =>
        result.PinnedAt is not null
        || (Objection(result) is null && !result.Comparisons.Any(row => IsSlowdown(result, row)));

    private static bool IsSlowdown(PerfResult result, ComparisonRow row)
    {
        if (row.Verdict is not (ComparisonVerdict.Watch or ComparisonVerdict.Inconclusive))
        {
            return row.Verdict == ComparisonVerdict.Regressed;
        }

        if (row.Code == nameof(ChangeReason.TooNoisy))
        {
            return false;
        }

        // Results that name no baseline were judged by a rule that also warned of plain noise, within the limit.
        var worse = row.ChangePercent * Math.Sign(row.LimitPercent ?? 1);
        var harmless = result.Data.BaselineId is null ? Math.Abs(row.LimitPercent ?? 0) : 0;
        return !(worse <= harmless);
    }
}
