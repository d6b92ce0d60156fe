using PerfOps.History;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Reports.Model;

/// <summary>What an alert says first: what happened to the worst result, and since when.</summary>
internal sealed class AlertStory
{
    // The causes of failures that got no reply at all.
    private static readonly string[] Silences =
    [
        "Connection refused",
        "Connection reset",
        "Connection closed",
        "Cannot connect",
        "Connect timeout",
        "Name not found",
        "Timeout",
    ];

    private readonly PerfResult result;
    private readonly List<PerfResult> newestFirst;
    private readonly bool hasFailed;

    public AlertStory(Report report)
    {
        result = report.Worst;
        hasFailed = report.HasFailed;
        newestFirst = [.. report.Earlier.Where(other => LineOf(other) == LineOf(result)).Reverse()];
        var failures = newestFirst.TakeWhile(other => ResultSummaryText.Severity(other) == Verdict.Fail);
        FailingSince = failures.Select(other => other.StartedAt).Append(report.FailingSince).Min();
    }

    /// <summary>When the failures before this result began; null when the one before it did not fail.</summary>
    public DateTimeOffset? FailingSince { get; }

    public bool HasRecovered => !hasFailed && FailingSince is not null;

    public string Text
    {
        get
        {
            var since = ResultSummaryText.Time(FailingSince);
            if (HasRecovered)
            {
                return $"It has recovered, after failing since {since}. {result.Summary}";
            }

            if (DidNotAnswer(result))
            {
                return DescribeSilence();
            }

            return since is null ? result.Summary : $"{result.Summary} It has failed since {since}.";
        }
    }

    private static ((string, string?), string?) LineOf(PerfResult result) =>
        (HistoryFilter.TestOf(result), result.Data.Runs[0].Environment.Branch);

    private static bool DidNotAnswer(PerfResult result) =>
        result.IsDown && result.ErrorCauses.All(error => Silences.Contains(error.Cause));

    private string DescribeSilence()
    {
        var silent = newestFirst.TakeWhile(DidNotAnswer).ToList();
        var lastAnswer = newestFirst.Skip(silent.Count).FirstOrDefault(other => other.Total.Count > 0);
        var since = ResultSummaryText.Time((silent.LastOrDefault() ?? result).StartedAt);
        string?[] sentences =
        [
            since is null ? "The target did not answer."
            : silent.Count == 0 ? $"The target did not answer at {since}."
            : $"The target did not answer in {NumberFormat.Plural(silent.Count + 1, "run")}, since {since}.",
            ResultSummaryText.Time(lastAnswer?.StartedAt) is { } time ? $"It last answered at {time}." : null,
            silent.Count == 0 && lastAnswer is null && ResultSummaryText.Time(FailingSince) is { } failing
                ? $"The gate has failed since {failing}."
                : null,
            result.AbortReason ?? result.Summary,
        ];
        return string.Join(' ', sentences.OfType<string>());
    }
}
