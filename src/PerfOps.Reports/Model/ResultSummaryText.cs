using System.Globalization;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Reports.Model;

/// <summary>The words around a result's tables.</summary>
internal static class ResultSummaryText
{
    public static string Headline(PerfResult result) =>
        result.Verdict switch
        {
            _ when result.FailsByStrict => nameof(Verdict.Fail),
            Verdict.None => result.Status == RunStatus.Aborted ? "Aborted" : "Not judged",
            var verdict => verdict.ToString(),
        };

    /// <summary>How grave the headline is. An aborted run is grave even before it is judged.</summary>
    public static Verdict Severity(PerfResult result) =>
        result.Status == RunStatus.Aborted || result.FailsByStrict ? Verdict.Fail : result.Verdict;

    /// <summary>How grave one of a result's findings is, given that a strict gate fails on a warning.</summary>
    public static Verdict Severity(PerfResult result, Verdict ofFinding) =>
        ofFinding == Verdict.Warn && result.FailsByStrict ? Verdict.Fail : ofFinding;

    /// <summary>Orders results, the worst highest. One that nothing judged has not passed.</summary>
    public static (int, (HarmKind, double)) Urgency(PerfResult result)
    {
        var severity = Severity(result) switch
        {
            Verdict.Pass => 0,
            Verdict.Warn => 1,
            Verdict.None => 2,
            _ => 3,
        };
        return (severity, result.Findings is [var worst, ..] ? worst.Harm.Rank : default);
    }

    /// <summary>The target, time, branch and commit on one line, as far as they are known.</summary>
    public static string About(PerfResult result)
    {
        var run = result.Data.Runs[0];
        string?[] facts =
        [
            run.Workload?.Target,
            Time(result.StartedAt),
            run.Environment.Branch,
            CommitHash.Short(run.Environment.Commit),
        ];
        return string.Join(" · ", facts.OfType<string>());
    }

    /// <summary>The warnings that the result's lead has not given already.</summary>
    public static List<string> Warnings(PerfResult result) =>
        [.. result.Warnings.Where(text => text != result.CapacityAnswer?.Text)];

    public static string? Time(DateTimeOffset? moment) =>
        moment?.UtcDateTime.ToString("yyyy-MM-dd HH:mm:ss 'UTC'", CultureInfo.InvariantCulture);

    /// <summary>
    /// When and on which commit the baseline was measured; null when that is unknown, or there is none.
    /// </summary>
    public static string? Baseline(PerfResult result)
    {
        var origin = result.Comparisons.Count == 0 ? null : result.Data.BaselineOrigin;
        string?[] facts =
        [
            result.IsPaired ? null : Time(origin?.StartedAt),
            origin?.Branch,
            CommitHash.Short(origin?.Commit),
        ];
        return facts.All(fact => fact is null) ? null : string.Join(" · ", facts.OfType<string>());
    }

    /// <summary>The totals that the source states, on one line.</summary>
    public static string Totals(SeriesRow row) =>
        string.Join(
            ", ",
            Known(
                    ("count", row.Count?.ToString(CultureInfo.InvariantCulture)),
                    ("errors", row.ErrorPercent is null ? null : NumberFormat.Percent(row.ErrorPercent)),
                    ("rps", row.Rps is null ? null : NumberFormat.Number(row.Rps)),
                    ("p50", row.P50Ms is null ? null : NumberFormat.Milliseconds(row.P50Ms)),
                    ("p95", row.P95Ms is null ? null : NumberFormat.Milliseconds(row.P95Ms)),
                    ("p99", row.P99Ms is null ? null : NumberFormat.Milliseconds(row.P99Ms))
                )
                .Select(fact => $"{fact.Item1} {fact.Item2}")
        );

    /// <summary>What was asked for and what was achieved. Facts that are unknown are left out.</summary>
    public static IEnumerable<(string Label, string Value)> Load(PerfResult result)
    {
        var run = result.Runs[0];
        var repeats = result.Runs.Count > 1 ? $"; {result.Runs.Count} runs" : "";
        var profile = result.Profile is null ? "" : $"{result.Profile} profile: ";
        var wanted = NumberFormat.WithUnit(result.WantedRate, Units.PerSecond);
        var achieved = NumberFormat.WithUnit(result.AchievedRate, Units.PerSecond);
        return Known(
            ("Against", result.IsPaired ? Baseline(result) : null),
            ("Target", run.Target),
            ("Load", run.Load is null ? null : profile + run.Load + repeats),
            ("Queue", result.Messages?.ToString()),
            (
                "Rate",
                result.WantedRate is null
                    ? null
                    : $"wanted {wanted}, achieved {achieved}, dropped {NumberFormat.Count(result.Total.Dropped)}"
            )
        );
    }

    /// <summary>
    /// Whether it recovered goes without saying beside how long that took, and the lead has the capacity.
    /// </summary>
    public static IEnumerable<string> Answers(PerfResult result) =>
        result
            .Answers.Where(row => row.Name != AnswerMetrics.Recovered.Name && row.Text != result.CapacityAnswer?.Text)
            .Select(row => result.Runs.Count == 1 ? row.Text : $"Run {row.Run}: {row.Text}");

    public static IEnumerable<(string Label, string Value)> Environment(PerfResult result)
    {
        var run = result.Runs[0];
        string?[] hardware =
        [
            run.Processor,
            run.Architecture,
            run.Cores is { } cores ? NumberFormat.Plural(cores, "core") : null,
            run.MemoryBytes is { } bytes ? NumberFormat.WithUnit(bytes / (double)(1L << 30), "GB") : null,
        ];
        return Known(
            ("Started", Time(result.StartedAt)),
            ("Commit", run.Commit),
            ("Branch", run.Branch),
            ("Baseline", Baseline(result)),
            ("Generator", string.Join(", ", new[] { run.Host, run.OperatingSystem }.OfType<string>())),
            ("Hardware", string.Join(", ", hardware.OfType<string>())),
            ("Engine", run.Engine),
            ("Seed", run.Seed?.ToString(CultureInfo.InvariantCulture)),
            ("Plan fingerprint", run.PlanFingerprint),
            ("PerfOps", run.PerfOpsVersion)
        );
    }

    private static IEnumerable<(string, string)> Known(params (string Label, string? Value)[] facts) =>
        facts.Where(fact => !string.IsNullOrEmpty(fact.Value)).Select(fact => (fact.Label, fact.Value!));
}
