using System.Globalization;
using PerfOps.Reports.Model;
using PerfOps.Results;

namespace PerfOps.Reports.Formats.JUnit;

/// <summary>
/// A suite for each result, and a test case for each finding. It has a failure exactly when the result has.
/// </summary>
internal sealed class JUnitReport : TextReportFormat
{
    public override string Name => "JUnit";

    public override IReadOnlyList<string> Extensions => [".xml"];

    public override string Render(Report report)
    {
        // CI hosts follow a test by its name, and some show nothing else. It says all that tells it from the others.
        var suiteNames = new HashSet<string>();
        var caseNames = new HashSet<string>();
        var suites = new List<(PerfResult Result, string Name, List<Case> Cases)>();
        foreach (var result in report.Results)
        {
            var name = Unique(result.Name, suiteNames);
            var prefix = report.Results.Count == 1 ? "" : $"{name}, ";
            var cases = CasesOf(result)
                .ConvertAll(one => one with { Name = Unique($"{prefix}{one.Series}: {one.Name}", caseNames) });
            suites.Add((result, name, cases));
        }

        var all = suites.SelectMany(suite => suite.Cases).ToList();
        var xml = new Markup().Add($"""<?xml version="1.0" encoding="utf-8"?>""");
        xml.Add(
            $"""<testsuites name="PerfOps" tests="{all.Count}" failures="{all.Count(one => one.Severity == Verdict.Fail)}" errors="0">"""
        );
        foreach (var (result, name, cases) in suites)
        {
            AddSuite(xml, result, name, cases);
        }

        return xml.Add($"</testsuites>").ToString();
    }

    private static string Unique(string name, HashSet<string> used) =>
        Enumerable.Range(1, int.MaxValue).Select(number => number == 1 ? name : $"{name} ({number})").First(used.Add);

    private static void AddSuite(Markup xml, PerfResult result, string suite, List<Case> cases)
    {
        static string? Exact(IFormattable? value) => value?.ToString(null, CultureInfo.InvariantCulture);

        var started = result.StartedAt?.UtcDateTime.ToString("s", CultureInfo.InvariantCulture);
        var stamp = Markup.Trusted(started is null ? "" : $" timestamp=\"{started}\"");
        var failures = cases.Count(one => one.Severity == Verdict.Fail);
        var skipped = cases.Count(one => one.Severity == Verdict.None);
        xml.Add(
            $"""  <testsuite name="{suite}" tests="{cases.Count}" failures="{failures}" errors="0" skipped="{skipped}" time="{result.DurationSeconds ?? 0}"{stamp}>"""
        );
        var total = result.Total;
        (string Name, string? Value)[] properties =
        [
            ("verdict", ResultSummaryText.Severity(result, result.Verdict).ToString()),
            ("count", Exact(total.Count)),
            ("ok", Exact(total.Ok)),
            ("failed", Exact(total.Failed)),
            ("errorPercent", Exact(total.ErrorPercent)),
            ("rps", Exact(total.Rps)),
            ("p50Ms", Exact(total.P50Ms)),
            ("p95Ms", Exact(total.P95Ms)),
            ("p99Ms", Exact(total.P99Ms)),
        ];
        xml.Add($"    <properties>");
        foreach (var (name, value) in properties.Where(property => property.Value is not null))
        {
            xml.Add($"""      <property name="{name}" value="{value}"/>""");
        }

        xml.Add($"    </properties>");
        foreach (var one in cases)
        {
            xml.Add($"""    <testcase classname="{suite}.{one.Series}" name="{one.Name}" time="0">""");
            FormattableString body = one.Severity switch
            {
                Verdict.Fail => (FormattableString)
                    $"""      <failure type="{one.Outcome}" message="{one.Text}">{one.Text}</failure>""",
                Verdict.None => $"""      <skipped message="{one.Text}"/>""",
                _ => $"      <system-out>{one.Outcome}: {one.Text}</system-out>",
            };
            xml.Add(body).Add($"    </testcase>");
        }

        xml.Add($"  </testsuite>");
    }

    private static List<Case> CasesOf(PerfResult result)
    {
        var rows = result
            .Checks.Select(row =>
                (
                    Harm: Harm.Of(row),
                    Case: new Case(row.Series, row.Rule, row.Severity, row.Verdict.ToString(), row.ToString())
                )
            )
            .Concat(
                result.Comparisons.Select(row =>
                    (
                        Harm: Harm.Of(row),
                        Case: new Case(
                            row.Series,
                            $"{row.Metric ?? "series"} against the baseline",
                            row.Severity,
                            row.Verdict.ToString(),
                            row.ToString()
                        )
                    )
                )
            )
            .ToList();

        // An abort, or a run in which nothing succeeded, is no check.
        var other = result.Findings.FirstOrDefault(finding => !finding.IsOfRow);
        if (other is not null || rows.Count == 0)
        {
            var run = new Case(
                SeriesSummary.TotalName,
                "the run",
                other?.Severity ?? Verdict.None,
                result.Status.ToString(),
                other?.Text ?? result.Summary
            );
            rows.Insert(0, (other?.Harm ?? default, run));
        }

        var cases = rows.OrderByDescending(row => (row.Case.Severity, row.Harm.Rank))
            .Select(row => row.Case with { Severity = ResultSummaryText.Severity(result, row.Case.Severity) })
            .ToList();
        if (result.Findings.Count > 0)
        {
            cases[0] = cases[0] with { Text = result.Headlines.Lead };
        }

        return result.CapacityAnswer is { } capacity
            ?
            [
                new Case(SeriesSummary.TotalName, "the search for capacity", Verdict.Pass, "Answer", capacity.Text),
                .. cases,
            ]
            : cases;
    }

    private sealed record Case(string Series, string Name, Verdict Severity, string Outcome, string Text);
}
