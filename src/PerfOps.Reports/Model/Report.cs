using PerfOps.History;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Reports.Model;

/// <summary>What a report is about.</summary>
/// <param name="Results">At least one. The verdict is theirs.</param>
internal sealed record Report(IReadOnlyList<PerfResult> Results)
{
    private const int MaxRecent = 60;

    /// <summary>
    /// Other results of the same tests, oldest first. They show as trends and rows, and never sway the verdict.
    /// </summary>
    public IReadOnlyList<PerfResult> Earlier { get; private init; } = [];

    /// <summary>Whether it is about a history, and so opens with its trends, and not with its latest results.</summary>
    public bool IsOfHistory { get; init; }

    /// <summary>
    /// When the same gate began to fail, if it remembers that. A history may know of earlier failures.
    /// </summary>
    public DateTimeOffset? FailingSince { get; init; }

    /// <summary>The address of the job or of the full report, for an alert to point to.</summary>
    public string? Link { get; init; }

    /// <summary>Whether a compact report leaves out all but the failures.</summary>
    public bool FailuresOnly { get; init; }

    /// <summary>The most that a Markdown or compact report may take; null for the format's own limit.</summary>
    public int? MaxBytes { get; init; }

    /// <summary>What its author has to say about it, as plain text.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    public IReadOnlyList<PerfResult> All => [.. Earlier, .. Results];

    public IReadOnlyList<PerfResult> WorstFirst => [.. Results.OrderByDescending(ResultSummaryText.Urgency)];

    public PerfResult Worst => WorstFirst[0];

    /// <summary>Whether any result has not passed, if only with a warning.</summary>
    public bool HasFailed => ResultSummaryText.Severity(Worst) is Verdict.Fail or Verdict.None;

    /// <summary>A report with only the latest earlier results of each test, however long its history is.</summary>
    public static Report OfRecent(IReadOnlyList<PerfResult> results, IReadOnlyList<HistoryEntry> history)
    {
        var tests = results.Select(HistoryFilter.TestOf).ToHashSet();
        var earlier = history.Where(entry => tests.Contains(entry.Head.Test)).ToList();
        var recent = earlier.GroupBy(entry => entry.Head.Test).SelectMany(test => test.TakeLast(MaxRecent)).ToHashSet();
        var note =
            $"The trends show the latest {recent.Count} of {NumberFormat.Count(earlier.Count)} earlier results. "
            + "Export-PerfReport -History shows them all.";
        var report = Of(results, [.. HistoryEntry.ResultsOf(earlier.Where(recent.Contains))]);
        return recent.Count < earlier.Count ? report with { Notes = [note] } : report;
    }

    /// <summary>With no results of its own, a report is about the latest result of each test in the history.</summary>
    public static Report Of(IReadOnlyList<PerfResult> results, IReadOnlyList<PerfResult> history)
    {
        var isOfHistory = results.Count == 0;
        results = !isOfHistory ? results : [.. history.GroupBy(HistoryFilter.TestOf).Select(test => test.Last())];
        var tests = results.Select(HistoryFilter.TestOf).ToHashSet();
        var own = history.Count == 0 ? [] : results.Select(HistoryFolder.IdOf).ToHashSet();
        return new Report(results)
        {
            IsOfHistory = isOfHistory,
            Earlier =
            [
                .. history.Where(result =>
                    tests.Contains(HistoryFilter.TestOf(result)) && !own.Contains(HistoryFolder.IdOf(result))
                ),
            ],
        };
    }
}
