using System.Runtime.CompilerServices;
using PerfOps.Comparison.Baselines;
using PerfOps.History;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Reports.Model;

/// <summary>The results of one test, oldest first, with the points at which they shifted.</summary>
internal sealed record TestTrend(string Name, IReadOnlyList<PerfResult> Results, IReadOnlyList<ChangeRow> Changes)
{
    public const int MinResults = 3;

    // Finding changes takes a while in a long history, and an output may ask several times.
    private static readonly ConditionalWeakTable<Report, List<TestTrend>> Known = [];

    public PerfResult Latest => Results[^1];

    /// <summary>The checks of the latest result that has any on a metric, worst first.</summary>
    public IReadOnlyList<CheckRow> Rules => field ??= RulesOf(Results);

    public static List<TestTrend> In(Report report) =>
        Known.GetValue(
            report,
            _ =>
                [
                    .. from test in report.All.GroupBy(HistoryFilter.TestOf)
                    where test.Count() >= MinResults
                    let results = test.OrderBy(result => result.StartedAt).ToList()
                    select new TestTrend(test.Key.Name, results, ChangesIn(results)),
                ]
        );

    public static Table ChangeTable(IEnumerable<TestTrend> trends) =>
        new Table(
            "Change points",
            [
                new("Direction", ColumnKind.Verdict),
                new("Series"),
                new("Metric"),
                .. Tables.Numbers("Before", "After", "Change"),
                new("From"),
                new("Commit"),
                new("Note", ColumnKind.Note),
            ],
            [
                .. trends
                    .SelectMany(trend => trend.Changes)
                    .OrderByDescending(change => change.StartedAt)
                    .Select(change => new TableRow(
                        [
                            change.IsWorse == true ? "Worse" : "Better",
                            change.Series!,
                            change.Metric!,
                            NumberFormat.WithUnit(change.Before, change.Unit),
                            NumberFormat.WithUnit(change.After, change.Unit),
                            NumberFormat.Change(change.ChangePercent),
                            ResultSummaryText.Time(change.StartedAt) ?? "",
                            CommitHash.Short(change.Commit) ?? "",
                            change.HardwareChanged == true ? "The hardware changed too." : "",
                        ],
                        change.IsWorse == true ? Verdict.Warn : Verdict.Pass
                    )),
            ]
        ).WithoutBlank("From", "Commit", "Note");

    /// <summary>
    /// What is worth drawing: what shifted, then what the rules name, and then each series' chief metric. An error rate
    /// that has always been zero has nothing to show.
    /// </summary>
    public IEnumerable<(string Series, string Metric)> Subjects
    {
        get
        {
            var measured = Results.LastOrDefault(result => !result.IsDown) ?? Latest;
            var hadErrors = Results.Any(result => result.Errors.Count > 0);
            return WorstChanges
                .Select(change => (change.Series!, change.Metric!))
                .Concat(
                    Rules.Where(rule => hadErrors || !rule.LimitsErrors).Select(rule => (rule.Series, rule.Metric!))
                )
                .Concat(
                    from series in measured.WorstSeries()
                    from metric in MetricSelector.DefaultMetrics(measured, series).Take(1)
                    select (series.Name, metric)
                )
                .Distinct();
        }
    }

    /// <summary>The worst series first, and within a series the metrics that a rule names.</summary>
    public IEnumerable<ChangeRow> WorstChanges =>
        Changes
            .OrderByDescending(change => (change.IsWorse, Math.Abs(change.ChangePercent ?? double.MaxValue)))
            .GroupBy(change => (change.IsWorse, change.Series))
            .SelectMany(alike => alike.OrderBy(change => !Rules.Any(rule => rule.Metric == change.Metric)));

    private static List<CheckRow> RulesOf(IEnumerable<PerfResult> results)
    {
        var judged = results.LastOrDefault(result =>
            !result.IsDown && result.Checks.Any(check => check.Metric is not null)
        );
        return [.. judged?.WorstChecks().Where(check => check.Metric is not null) ?? []];
    }

    private static List<ChangeRow> ChangesIn(List<PerfResult> results)
    {
        var named = RulesOf(results)
            .Where(rule => rule.Actual is not null)
            .Select(rule => rule.Metric!)
            .Distinct()
            .Where(name => results.Exists(result => result.FindMetric(name) is not null))
            .ToList();
        var ofRules = named.Count == 0 ? [] : new ChangeFinder(Metrics: named).InResults(results, _ => { });
        return
        [
            .. new ChangeFinder()
                .InResults(results, _ => { })
                .UnionBy(ofRules, change => (change.Series, change.Metric, change.Index))
                .OrderBy(change => change.Index),
        ];
    }
}
