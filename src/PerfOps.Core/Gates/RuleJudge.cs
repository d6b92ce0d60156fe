using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Gates;

/// <summary>Holds a result against rules.</summary>
internal static class RuleJudge
{
    public static PerfResult Apply(PerfResult result, IEnumerable<string> rules, bool advisory = false) =>
        result.With([.. rules.SelectMany(rule => Check(result, RuleParser.Parse(rule, result), advisory))]);

    /// <summary>For rules that were accepted before the run. One that turns out not to fit must not cost the result.</summary>
    public static PerfResult ApplyLeniently(PerfResult result, IEnumerable<string> rules, bool advisory = false) =>
        result.With([.. rules.SelectMany(rule => CheckLeniently(result, rule, advisory))]);

    public static IEnumerable<CheckRow> CheckLeniently(PerfResult result, string rule, bool advisory = false)
    {
        try
        {
            return Check(result, RuleParser.ParseLeniently(rule, result), advisory);
        }
        catch (PerfOpsException error)
        {
            return
            [
                new RuleCheck(RuleParser.ParseAhead(rule), advisory).NoData(SeriesSummary.TotalName, error.Message),
            ];
        }
    }

    /// <summary>Applies the profile's limits, unless other rules were given, as a plan's thresholds are.</summary>
    public static PerfResult ApplyProfileLimits(PerfResult result)
    {
        if (result.Data.Checks.Any(check => check.Metric is not null || result.Profile is null))
        {
            return result;
        }

        var profile = result.Data.Profile
            ?? throw new PerfOpsException(
                $"There is nothing to judge '{result.Name}' by: it has no profile and no thresholds. Give a rule such as "
                    + "'p95 < 500ms', or run with -Profile."
            );
        return Apply(result, profile.Rules, profile.Advisory);
    }

    /// <summary>Merges repeats without losing a finding against any of them. Rules are also judged on the pooled runs.</summary>
    public static PerfResult MergeRepeats(IReadOnlyList<PerfResult> results)
    {
        var checks = results.SelectMany(result => result.Data.Checks).ToList();
        var merged = Repeats.Merge(results);
        var advice = merged.Data.Profile is { Advisory: true } profile ? profile.Rules : [];
        foreach (var rule in checks.Where(check => check.Metric is not null).GroupBy(check => check.Rule))
        {
            merged = ApplyLeniently(merged, [rule.Key], advice.Contains(rule.Key) && rule.All(check => check.Advisory));
        }

        return merged.With(
            checks.Where(check => check.Metric is null || check.Severity != Verdict.Pass),
            results.SelectMany(result => result.Data.Comparisons),
            results.SelectMany(result => result.Data.Warnings)
        );
    }

    public static string UnknownSeries(string selector, IEnumerable<string> names) =>
        $"no series matches '{selector}'. {Suggestion.For(selector, names)}";

    private static IEnumerable<CheckRow> Check(PerfResult result, Rule rule, bool advisory)
    {
        List<SeriesSummary> selected = rule.AppliesToTotal
            ? [result.TotalSummary]
            :
            [
                .. result.Summaries.Where(series => rule.Selects(series.Name)),
                .. result.JourneySummaries.Where(series => rule.SelectsJourney(series.Name)),
            ];
        if (rule.AppliesToTotal && rule.Metric.LimitsErrors && result.Messages is not null)
        {
            // A queue's total is what was published, and its failures come later.
            selected.AddRange(result.Summaries.Where(series => series.IsSubset));
        }

        if (rule.Metric.Source == DistributionNames.Latency && selected.Exists(series => series.IsTimed))
        {
            selected.RemoveAll(series => !series.IsTimed);
        }

        if (rule.Selector is null)
        {
            selected.RemoveAll(series =>
                series is { IsSubset: true, Counts: null } && series.Value(rule.Metric) is null
            );
        }

        if (rule.Metric.IsSparse && selected.Exists(series => series.Value(rule.Metric) is not null))
        {
            selected.RemoveAll(series => series.Value(rule.Metric) is null);
        }

        var check = new RuleCheck(rule, advisory);
        var names = result.Summaries.Select(series => series.Name);
        return selected.Count > 0
            ? selected.Select(check.Judge)
            : [check.NoData(rule.Selector ?? "*", UnknownSeries(rule.Selector ?? "*", names))];
    }
}
