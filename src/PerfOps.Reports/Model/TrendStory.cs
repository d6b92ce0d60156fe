using System.Globalization;
using PerfOps.Results;
using PerfOps.Text;
using static PerfOps.Text.NumberFormat;

namespace PerfOps.Reports.Model;

/// <summary>What a history says of one test: how it has changed, how often it failed, and how it stands now.</summary>
internal sealed class TrendStory
{
    // A level that has moved by less than this since the history began is no news.
    private const double NoticeablePercent = 5;
    private const int MaxSeries = 4;

    private readonly List<ChangeRow> lasting;

    private TrendStory(TestTrend trend)
    {
        Trend = trend;
        lasting = [.. trend.WorstChanges.Where(Lasts).DistinctBy(change => change.Series)];
        var isWorse = lasting.Exists(change => change.IsWorse == true);
        (Headline, Severity) =
            ResultSummaryText.Severity(trend.Latest) == Verdict.Fail ? ("Failing", Verdict.Fail)
            : isWorse ? ("Worse", Verdict.Warn)
            : (lasting.Count > 0 ? "Better" : "Steady", Verdict.Pass);
    }

    public TestTrend Trend { get; }

    public string Headline { get; }

    public Verdict Severity { get; }

    /// <summary>The most telling one first.</summary>
    public List<string> Lines
    {
        get
        {
            var latest = $"The latest result is {ResultSummaryText.Headline(Trend.Latest)}. {Trend.Latest.Summary}";
            var leadsWithLatest = Severity == Verdict.Fail && !lasting.Exists(change => change.IsWorse == true);
            string?[] lines =
            [
                leadsWithLatest ? latest : null,
                lasting.Count == 0
                    ? $"No figure has changed for good in {Plural(Trend.Results.Count, "result")}."
                    : null,
                .. lasting.Take(MaxSeries).Select(Describe),
                lasting.Count > MaxSeries ? $"And {Count(lasting.Count - MaxSeries)} more series changed." : null,
                Failures(),
                leadsWithLatest ? null : latest,
            ];
            return [.. lines.OfType<string>()];
        }
    }

    public string About =>
        Plural(Trend.Results.Count, "result")
        + (Day(Trend.Results[0].StartedAt) is { } first ? $", from {first} to {Day(Trend.Latest.StartedAt)}" : "");

    /// <summary>The stories that a report opens with, the worst first; none unless it is about a history.</summary>
    public static List<TrendStory> Leading(Report report) =>
        report.IsOfHistory
            ?
            [
                .. TestTrend
                    .In(report)
                    .Select(trend => new TrendStory(trend))
                    .OrderByDescending(story => story.Severity),
            ]
            : [];

    private static string? Day(DateTimeOffset? moment) =>
        moment?.UtcDateTime.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);

    private List<ChangeRow> LineOf(ChangeRow change) =>
        [.. Trend.Changes.Where(other => (other.Series, other.Metric) == (change.Series, change.Metric))];

    // A step that a later one has undone is past.
    private bool Lasts(ChangeRow change)
    {
        var line = LineOf(change);
        var net = (line[^1].After - line[0].Before) * Math.Sign(change.After - change.Before);
        return net > 0 && 100 * net >= NoticeablePercent * Math.Abs(line[0].Before);
    }

    private string Describe(ChangeRow change)
    {
        var last = LineOf(change)[^1];
        return $"{change.Series}: {change.Metric} {(change.After > change.Before ? "rose" : "fell")} from "
            + $"{WithUnit(change.Before, change.Unit)} to {WithUnit(change.After, change.Unit)}"
            + (change.ChangePercent is null ? "" : $" ({NumberFormat.Change(change.ChangePercent)})")
            + When(change)
            + (
                change.Commit is null || change.Commit == change.PreviousCommit
                    ? ""
                    : $", at commit {CommitHash.Short(change.Commit)}"
            )
            + (last == change ? ", and has stayed there." : $", and is now {WithUnit(last.After, last.Unit)}.")
            + (change.IsWorse == false ? " That is better." : "")
            + (change.HardwareChanged == true ? " The hardware changed too." : "");
    }

    // A day is enough to tell a result by, unless it has several.
    private string When(ChangeRow change) =>
        Day(change.StartedAt) is not { } day ? ""
        : Trend.Results.Count(result => Day(result.StartedAt) == day) > 1
            ? $" at {ResultSummaryText.Time(change.StartedAt)}"
        : $" on {day}";

    private string? Failures()
    {
        var failed = Trend.Results.Where(result => ResultSummaryText.Severity(result) == Verdict.Fail).ToList();
        var outages = Trend.Results.Where(result => result.HadOutage).ToList();
        var days = Excerpts.List(
            [.. outages.Select(result => Day(result.StartedAt)).OfType<string>().Distinct().Reverse()],
            3,
            day => day
        );
        string?[] sentences =
        [
            failed.Count == 0 ? null : $"{Count(failed.Count)} of {Plural(Trend.Results.Count, "result")} failed.",
            outages.Count == 0
                ? null
                : $"The target was down in {Plural(outages.Count, "result")}{(days.Length == 0 ? "" : $": {days}")}.",
        ];
        return sentences.All(sentence => sentence is null) ? null : string.Join(' ', sentences.OfType<string>());
    }
}
