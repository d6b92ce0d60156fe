using PerfOps.Results;

namespace PerfOps.Thresholds;

/// <summary>Holds a result against rules.</summary>
internal static class RuleEvaluator
{
    public static PerfResult Apply(PerfResult result, IEnumerable<string> rules, bool advisory = false) =>
        result.With([.. rules.SelectMany(rule => Check(result, RuleParser.Parse(rule, result), advisory))]);

    /// <summary>
    /// For rules that were accepted before the run. One that turns out not to fit must not cost the result.
    /// </summary>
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
            var misfit = new CheckReason.RuleMisfit(error.Message);
            return [new RuleCheck(RuleParser.ParseAhead(rule), advisory).NoData(SeriesSummary.TotalName, misfit)];
        }
    }

    public static string UnknownSeries(string selector, IEnumerable<string> names) =>
        new CheckReason.UnknownSeries(selector, names).Text;

    private static IEnumerable<CheckRow> Check(PerfResult result, Rule rule, bool advisory)
    {
        var check = new RuleCheck(rule, advisory);
        if (rule is { Tagged: { } tagged, Selector: { } named })
        {
            return tagged.Obstacle is { } obstacle
                ? [check.NoData(named, new CheckReason.TagNotJudged(obstacle))]
                : [check.Judge(new SeriesSummary(named, result.Data.Runs, _ => false))];
        }

        List<SeriesSummary> selected = rule.AppliesToTotal
            ? [result.TotalSummary]
            :
            [
                .. result.Summaries.Where(series =>
                    rule.Selects(series.Name) || rule.Selects(series.FormerName ?? series.Name)
                ),
                .. result.JourneySummaries.Where(series => rule.SelectsJourney(series.Name)),
            ];
        LeaveOutUnasked(selected, rule);
        if (rule.Selector is null)
        {
            selected = IncidentalRoutes.FoldIntoTotal(selected, result.TotalSummary);
        }

        if (rule.AppliesToTotal && rule.Metric.LimitsErrors)
        {
            // A queue's total is what was published, and its failures come later.
            selected.AddRange(result.Summaries.Where(series => series.IsLaterStage));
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

        var names = result.Summaries.Select(series => series.Name);
        return selected.Count > 0
            ? selected.Select(check.Judge)
            : [check.NoData(rule.Selector ?? "*", new CheckReason.UnknownSeries(rule.Selector ?? "*", names))];
    }

    /// <summary>
    /// A rule for many series is about their requests. It passes over groups and waits, which take longer by design,
    /// over connections, and over steps that no iteration took. A wait that fails does count as an error.
    /// </summary>
    private static void LeaveOutUnasked(List<SeriesSummary> selected, Rule rule)
    {
        bool IsUnasked(SeriesSummary series) =>
            !series.Name.Equals(rule.Selector, StringComparison.OrdinalIgnoreCase)
            && (
                series.WasLeftOut
                || series.Kind is SeriesKind.Group or SeriesKind.Connection
                || (series.Kind == SeriesKind.Wait && !rule.Metric.LimitsErrors)
            );

        if (!selected.TrueForAll(IsUnasked))
        {
            selected.RemoveAll(IsUnasked);
        }
    }
}
