using PerfOps.Reports.Charts;
using PerfOps.Reports.Model;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Reports.Formats.Html;

/// <summary>The comparisons, worst first, each drawn against its limit.</summary>
internal static class ChangeList
{
    private const int OpenRows = 12;
    private const int MaxRows = 1000;

    public static void AddTo(Page page, PerfResult result)
    {
        var rows = result.WorstComparisons().ThenDrawnFirst().Take(MaxRows).ToList();
        if (rows.Count == 0)
        {
            return;
        }

        var bars = new ChangeBars(rows);
        var typical = rows.Exists(row => row.IsOfTypicalRun == true)
            ? " A typical figure is that of a usual run, which one wild run does not move."
            : "";
        page.Open(
            "Against the baseline",
            $"The dot is the change, and the bar its 90% interval. The dashed line is the limit.{typical}"
        );
        foreach (var (index, row) in rows.Index())
        {
            if (index == OpenRows)
            {
                var unpassed = rows.Skip(OpenRows).Count(other => other.Severity != Verdict.Pass);
                var fate = unpassed == 0 ? "that passed" : $"of which {unpassed} did not pass";
                page.Body.Add(
                    $"<details><summary>{rows.Count - OpenRows} more{(unpassed == 0 ? "" : ",")} {fate}</summary>"
                );
            }

            Add(page.Body, row, page.NameOf(row.Series), bars);
        }

        page.Body.Add($"{Markup.Trusted(rows.Count > OpenRows ? "</details>" : "")}");
        page.AddRest(result.Comparisons.Count - rows.Count);
        page.Close();
    }

    private static IEnumerable<ComparisonRow> ThenDrawnFirst(this IEnumerable<ComparisonRow> rows) =>
        rows.OrderBy(row => row.Severity == Verdict.Pass && !ChangeBars.IsDrawn(row));

    private static void Add(Markup page, ComparisonRow row, Markup name, ChangeBars bars)
    {
        var figures = (row.Baseline ?? row.Current) is null
            ? ""
            : $"{NumberFormat.WithUnit(row.Baseline, row.Unit)} → {NumberFormat.WithUnit(row.Current, row.Unit)}";
        var interval = row.LowPercent is null
            ? ""
            : $"{NumberFormat.Change(row.LowPercent)} to {NumberFormat.Change(row.HighPercent)}";
        page.Add($"""<div class="change {Markup.Class(Tables.ToneOf(row))}"><b>{Tables.VerdictOf(row)}</b>""");
        page.Add(
            $"""<span>{name} <i>{(row.Metric is null ? "" : Tables.MetricOf(row))}</i></span><span class="figures">{figures}</span>"""
        );
        page.Add(
            $"""<b class="size">{(row.ChangePercent is null ? "" : NumberFormat.Change(row.ChangePercent))}<i>{interval}</i></b>"""
        );
        if (ChangeBars.IsDrawn(row))
        {
            var label =
                $"{NumberFormat.Change(row.ChangePercent)}, against a limit of {NumberFormat.Change(row.LimitPercent)}";
            page.Add(
                $"""<svg viewBox="0 0 {ChangeBars.Width} {ChangeBars.Height}" role="img"><title>{label}</title>{bars.Draw(row)}</svg>"""
            );
        }

        // A change over the limit that passes needs its reason as much as one that fails.
        if (row.Severity != Verdict.Pass || Tables.IsWithinNoise(row))
        {
            page.Add($"<p>{row.Reason}</p>");
        }

        page.Add($"</div>");
    }
}
