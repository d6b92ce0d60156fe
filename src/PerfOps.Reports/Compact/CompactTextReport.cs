using PerfOps.Reports.Content;
using PerfOps.Text;

namespace PerfOps.Reports.Compact;

/// <summary>A few plain lines, for an alert or a language model.</summary>
internal sealed class CompactTextReport : TextFormat
{
    public override string Name => "Compact";

    public override IReadOnlyList<string> Extensions => [".txt"];

    public override string Render(Report report)
    {
        var isOne = report.Results.Count == 1;
        var totals = isOne && Facts.Totals(report.Worst.Total) is { Length: > 0 } known ? $": {known}" : "";
        var head = $"{Facts.Headline(report.Worst).ToUpperInvariant()} {Digest.Title(report)}{totals}";
        var lines = Digest
            .Of(report)
            .Select(line => $"{line.Kind} {(isOne ? "" : $"[{line.Result.Name}] ")}{line.Text}")
            .ToList();
        var most = report.MaxBytes ?? Digest.UsualMaxBytes;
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
