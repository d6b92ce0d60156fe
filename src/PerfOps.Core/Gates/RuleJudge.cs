using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Gates;

/// <summary>Holds a result against rules.</summary>
internal static class RuleJudge
{
    public static PerfResult Apply(PerfResult result, IEnumerable<Rule> rules, bool advisory = false) =>
        result.With([.. rules.SelectMany(rule => Check(result, rule, advisory))]);

    /// <summary>Applies the profile's limits, unless other rules were given, as a plan's thresholds are.</summary>
    public static PerfResult ApplyProfileLimits(PerfResult result)
    {
        if (result.Data.Checks.Any(check => check.Metric is not null))
        {
            return result;
        }

        var profile = result.Data.Profile ?? throw new PerfOpsException(
            $"There is nothing to judge '{result.Name}' by: it has no profile and no thresholds. Give a rule such as "
                + "'p95 < 500ms', or run with -Profile.");
        return Apply(result, profile.Rules.Select(RuleParser.Parse), profile.Advisory);
    }

    /// <summary>
    /// Merges repeats without losing a failure: rules are judged again on the pooled runs, and the findings that
    /// cannot be (script checks and comparisons) are carried over.
    /// </summary>
    public static PerfResult MergeRepeats(IReadOnlyList<PerfResult> results)
    {
        var checks = results.SelectMany(result => result.Data.Checks).ToLookup(check => check.Metric is not null);
        var merged = Repeats.Merge(results).With(
            checks[false],
            results.SelectMany(result => result.Data.Comparisons),
            results.SelectMany(result => result.Data.Warnings));
        var rules = checks[true].DistinctBy(check => (check.Rule, check.Advisory));
        return merged.With([.. rules.SelectMany(check => Check(merged, RuleParser.Parse(check.Rule), check.Advisory))]);
    }

    public static string UnknownSeries(string selector, IEnumerable<string> names) =>
        $"no series matches '{selector}'. {Suggestion.For(selector, names)}";

    private static IEnumerable<CheckRow> Check(PerfResult result, Rule rule, bool advisory)
    {
        List<SeriesSummary> selected = rule.AppliesToTotal
            ? [result.TotalSummary]
            : [.. result.Summaries.Where(series => rule.Selects(series.Name))];
        if (selected.Count == 0)
        {
            var selector = rule.Selector ?? "*";
            var reason = UnknownSeries(selector, result.Summaries.Select(series => series.Name));
            return [Row(selector, CheckVerdict.NoData, reason, null)];
        }

        return selected.Select(Judge);

        CheckRow Judge(SeriesSummary series)
        {
            if (series.Value(rule.Metric) is not { } actual)
            {
                return Row(series.Name, CheckVerdict.NoData, $"no data for {rule.Metric.Name}: {WhyNoData(series)}.", null);
            }

            var holds = rule.Holds(actual);
            var measured = Figures.WithUnit(actual, rule.Metric.Unit);
            var limit = Figures.WithUnit(rule.Limit, rule.Metric.Unit);
            var subject = rule.Metric.Name == MetricCatalog.Errors.Name ? "the error rate" : rule.Metric.Name;
            var reason = $"{subject} is {measured}, {(holds ? "and" : "but")} must be {rule.Operator} {limit}.";
            return Row(series.Name, holds ? CheckVerdict.Pass : CheckVerdict.Fail, reason, actual);
        }

        CheckRow Row(string series, CheckVerdict verdict, string reason, double? actual) =>
            new(series, rule.Text, verdict, reason, actual, rule.Metric.Unit, rule.Metric.Name, advisory);
    }

    private static string WhyNoData(SeriesSummary series) => series.Counts switch
    {
        null => "the source does not state it",
        { Outcomes: 0 } => "no request ended",
        { Ok: 0 } => "no request succeeded",
        _ => "it has no samples",
    };
}
