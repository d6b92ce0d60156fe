using PerfOps.Reports.Model;
using PerfOps.Text;

namespace PerfOps.Reports.Formats.Compact;

/// <summary>A few plain lines, for an alert or a language model.</summary>
internal sealed class CompactTextReport : TextReportFormat
{
    private const int MaxLeadLength = 600;
    private const int MaxTrends = 5;

    public override string Name => "Compact";

    public override IReadOnlyList<string> Extensions => [".txt"];

    public override string Render(Report report) => Render(report, int.MaxValue);

    /// <param name="maxLines">The most lines to give after those that say what, where and when.</param>
    public static string Render(Report report, int maxLines)
    {
        var isOne = report.Results.Count == 1;
        var worst = report.Worst;
        var lead = $"{(isOne ? "" : $"[{worst.Name}] ")}{new AlertStory(report).Text}";
        var verdict = ResultSummaryText.Headline(worst).ToUpperInvariant();
        List<string> head =
        [
            .. AlertSummary.Trends(report).Take(MaxTrends).Select(text => $"TREND {text}"),
            $"{verdict} {AlertSummary.Title(report)}: {SizeBudget.Cut(lead, MaxLeadLength)}",
        ];
        string?[] facts =
        [
            ResultSummaryText.About(worst) is { Length: > 0 } about ? $"about {about}" : null,
            report.Link is { } link ? $"link {link}" : null,
        ];
        head.AddRange(report.FailuresOnly ? [] : facts.OfType<string>());

        // The head has given the worst result's first finding.
        var lines = AlertSummary
            .Of(report)
            .Where((line, index) => index > 0 || line.Result != worst || worst.Findings.Count == 0)
            .Select(line => $"{line.Kind} {(isOne ? "" : $"[{line.Result.Name}] ")}{line.Text}")
            .ToList();
        var most = report.MaxBytes ?? AlertSummary.DefaultMaxBytes;
        string With(int count) =>
            string.Concat(
                head.Concat(lines.Take(count))
                    .Concat(count < lines.Count ? [$"omitted {lines.Count - count}"] : [])
                    .Select(line => LogText.Inner(line) + "\n")
            );

        return SizeBudget.Cut(SizeBudget.Fit(Math.Min(lines.Count, maxLines), most, With), most, "...\n");
    }
}
