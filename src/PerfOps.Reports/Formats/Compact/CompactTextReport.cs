using PerfOps.Reports.Model;
using PerfOps.Text;

namespace PerfOps.Reports.Formats.Compact;

/// <summary>A few plain lines, for an alert or a language model.</summary>
internal sealed class CompactTextReport : TextReportFormat
{
    public override string Name => "Compact";

    public override IReadOnlyList<string> Extensions => [".txt"];

    public override string Render(Report report)
    {
        var isOne = report.Results.Count == 1;
        var totals = isOne && ResultSummaryText.Totals(report.Worst.Total) is { Length: > 0 } known ? $": {known}" : "";
        var head =
            $"{ResultSummaryText.Headline(report.Worst).ToUpperInvariant()} {AlertSummary.Title(report)}{totals}";
        var lines = AlertSummary
            .Of(report)
            .Select(line => $"{line.Kind} {(isOne ? "" : $"[{line.Result.Name}] ")}{line.Text}")
            .ToList();
        var most = report.MaxBytes ?? AlertSummary.DefaultMaxBytes;
        string With(int count) =>
            string.Concat(
                lines
                    .Take(count)
                    .Prepend(head)
                    .Concat(count < lines.Count ? [$"omitted {lines.Count - count}"] : [])
                    .Select(line => LogText.Inner(line) + "\n")
            );

        return SizeBudget.Cut(SizeBudget.Fit(lines.Count, most, With), most, "...\n");
    }
}
