using System.Text.Json;
using PerfOps.Results;
using PerfOps.Text;
using PerfOps.Thresholds;

namespace PerfOps.Comparison.Tolerances;

/// <summary>Whether a tolerance file's entries and the series fit each other, before a run or after it.</summary>
internal static class ToleranceValidator
{
    private const string CheckName = "the tolerance file fits";

    /// <summary>Each series must match exactly one entry, and each entry at least one series.</summary>
    public static IEnumerable<string> Problems(
        Tolerance tolerance,
        IReadOnlyList<(string Name, JsonElement? Parameters)> series
    ) =>
        Misfits(tolerance, series)
            .Concat(
                Uncovered(tolerance, series)
                    .Select(name => $"The series '{name}' matches no entry of the tolerance file.")
            );

    /// <summary>For a source that has only the built-in metrics.</summary>
    public static IEnumerable<string> UnknownMetrics(Tolerance tolerance) =>
        from entry in tolerance.Entries
        from name in entry
            .Metrics.Select(metric => metric.Names[0])
            .Concat(entry.Rules.Select(rule => RuleParser.ParseAhead(rule).Metric.Name))
        where MetricCatalog.Find(name) is null && !ProtocolMetrics.Includes(name)
        select $"{entry.Place}: the plan gives no metric '{name}'. {Suggestion.For(name, MetricCatalog.CommonNames)}";

    /// <summary>Judges the entries' rules alone, which need no baseline.</summary>
    public static PerfResult ApplyRules(PerfResult current, Tolerance tolerance)
    {
        var byNeedsWholePlan = tolerance
            .Entries.SelectMany(entry => entry.Rules.Select(rule => (Entry: entry, Rule: rule)))
            .ToLookup(one =>
                current.Only is not null && one.Entry.IsForTotal && RuleParser.ParseAhead(one.Rule).NeedsFullLoad
            );
        return current.With(
            byNeedsWholePlan[false].SelectMany(one => Check(one.Rule, SeriesOf(one.Entry, current))),
            warnings: byNeedsWholePlan[true]
                .Select(one => $"{one.Entry.Place}: '{one.Rule}' needs the whole plan, so it was not judged.")
        );
    }

    /// <summary>
    /// Judges the entries' rules, and fails what would leave a limit unapplied. Other series keep the defaults.
    /// </summary>
    public static PerfResult Apply(PerfResult current, PerfResult? baseline, Tolerance tolerance)
    {
        if (tolerance.Entries.Count == 0)
        {
            return current;
        }

        List<SeriesSummary> all = [.. current.Summaries, .. baseline?.Summaries ?? []];
        var described = all.DistinctBy(series => series.Name)
            .Select(series => (series.Name, series.Parameters))
            .ToList();

        // The file is written for the whole plan, of which only some scenarios may have run.
        var idle = tolerance.Entries.Where(entry => current.Only is not null && IsUnmatched(entry, described)).ToList();
        var problems = Misfits(tolerance with { Entries = [.. tolerance.Entries.Except(idle)] }, described).ToList();
        var checks = new List<CheckRow>();
        foreach (var entry in tolerance.Entries)
        {
            var own = SeriesOf(entry, current);
            problems.AddRange(
                entry
                    .Metrics.Where(metric =>
                        own.Count > 0
                        && metric.Names is not [MetricTolerance.EveryOwn]
                        && !own.Exists(series => metric.FoundIn(series).Any())
                    )
                    .Select(metric => $"{entry.Place}: no series of this entry has a figure for {metric.Names[0]}.")
            );
        }

        if (problems.Count > 0)
        {
            var misfit = new CheckReason.ToleranceMisfit(problems);
            checks.Add(new CheckRow(SeriesSummary.TotalName, CheckName, CheckVerdict.NoData, misfit));
        }

        var uncovered = Uncovered(tolerance, described).ToList();
        var warning =
            $"The tolerance file has no entry for {NumberFormat.Count(uncovered.Count)} series, "
            + $"such as '{uncovered.FirstOrDefault()}', so the default limits apply there.";
        var unused =
            $"Only {current.Only} ran, so these entries of the tolerance file judged nothing: "
            + $"{Excerpts.List([.. idle.Select(entry => entry.Place)], 5, place => place)}.";
        string?[] warnings = [uncovered.Count > 0 ? warning : null, idle.Count > 0 ? unused : null];
        return ApplyRules(current, tolerance).With(checks, warnings: warnings.OfType<string>());
    }

    private static bool IsUnmatched(
        ToleranceEntry entry,
        IReadOnlyList<(string Name, JsonElement? Parameters)> series
    ) => !entry.IsForTotal && !series.Any(one => entry.Matches(one.Name, one.Parameters));

    private static List<SeriesSummary> SeriesOf(ToleranceEntry entry, PerfResult result) =>
        entry.IsForTotal ? [result.TotalSummary] : [.. result.Summaries.Where(entry.Matches)];

    private static IEnumerable<CheckRow> Check(string text, List<SeriesSummary> selected)
    {
        var rules = selected.Select(series => (Series: series, Rule: RuleParser.Parse(text, series))).ToList();
        var withData = rules.FindAll(one => !one.Rule.Metric.IsSparse || one.Series.Value(one.Rule.Metric) is not null);
        return (withData.Count > 0 ? withData : rules).Select(one =>
            new RuleCheck(one.Rule, advisory: false).Judge(one.Series)
        );
    }

    private static IEnumerable<string> Uncovered(
        Tolerance tolerance,
        IReadOnlyList<(string Name, JsonElement? Parameters)> series
    ) =>
        series
            .Where(one =>
                tolerance.Entries.Any(entry => !entry.IsForTotal)
                && !tolerance.Entries.Any(entry => entry.Matches(one.Name, one.Parameters))
            )
            .Select(one => one.Name);

    private static IEnumerable<string> Misfits(
        Tolerance tolerance,
        IReadOnlyList<(string Name, JsonElement? Parameters)> series
    )
    {
        foreach (var entry in tolerance.Entries.Where(entry => IsUnmatched(entry, series)))
        {
            yield return entry is { Pattern: { } pattern, Parameters: null }
                ? $"{entry.Place}: {RuleEvaluator.UnknownSeries(pattern, series.Select(one => one.Name))}"
                : $"{entry.Place}: no series matches this entry.";
        }

        foreach (var (name, parameters) in series)
        {
            var places = tolerance
                .Entries.Where(entry => entry.Matches(name, parameters))
                .Select(entry => entry.Place)
                .ToList();
            if (places.Count > 1)
            {
                yield return $"The series '{name}' matches {places.Count} entries ({string.Join(" and ", places)}). Narrow all but one.";
            }
        }
    }
}
