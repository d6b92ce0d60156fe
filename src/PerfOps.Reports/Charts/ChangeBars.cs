using PerfOps.Reports.Model;
using PerfOps.Reports.Terminal;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Reports.Charts;

/// <summary>Draws changes and their intervals against their limits, all on one scale.</summary>
internal sealed class ChangeBars(IEnumerable<ComparisonRow> rows)
{
    public const double Width = 300;
    public const double Height = 26;

    private const int MaxRowsInChart = 12;
    private const double Margin = 10;

    // One huge change must not squeeze the limits out of sight, so it runs off the end instead.
    private readonly double reach = Math.Max(
        1,
        rows.Where(IsDrawn)
            .Select(row =>
                Math.Clamp(
                    new[] { row.ChangePercent, row.LowPercent, row.HighPercent }.Max(value => Math.Abs(value ?? 0))
                        * 1.1,
                    Limit(row) * 1.5,
                    Math.Max(Limit(row), 5) * 6
                )
            )
            .DefaultIfEmpty()
            .Max()
    );

    public static bool IsDrawn(ComparisonRow row) => row is { ChangePercent: not null, LimitPercent: not null };

    /// <summary>All of them in one drawing, for use outside a page. Null when there are none.</summary>
    public static Chart? ChartOf(PerfResult result)
    {
        var all = result.WorstComparisons().Where(IsDrawn).ToList();
        var rows = all.Take(MaxRowsInChart).ToList();
        var title = rows.Count < all.Count ? $"The worst {rows.Count} of {all.Count} changes" : "Changes";
        var bars = new ChangeBars(rows);
        var body = new Markup();
        foreach (var (index, row) in rows.Index())
        {
            var top = index * 46.0;
            body.Add(
                $"""<g class="{Markup.Class(Tables.ToneOf(row))}"><text class="flag" x="4" y="{top + 14}">{TextTable.Clip(row.Series, 44)} {Tables.MetricOf(row)}</text>"""
            );
            body.Add(
                $"""<text x="4" y="{top + 33}">{NumberFormat.Change(row.ChangePercent)} {Tables.VerdictOf(row)}</text>"""
            );
            body.Add($"""<g transform="translate({Chart.Width - Width - 4} {top + 16})">{bars.Draw(row)}</g></g>""");
        }

        return rows.Count == 0
            ? null
            : new Chart($"{title} against their limits, in percent", [], body, (rows.Count * 46) + 6);
    }

    public Markup Draw(ComparisonRow row)
    {
        var limit = row.LimitPercent!.Value;
        var change = row.ChangePercent!.Value;
        var middle = Height / 2;
        var (from, to) = double.IsNegative(limit) ? (0, X(limit)) : (X(limit), Width);
        var bar = new Markup().Add($"""<rect class="track" y="4" width="{Width}" height="{Height - 8}" rx="3"/>""");

        // Where noise explains a change over the limit, that side of the limit is no failure.
        bar.Add(
            $"""<rect class="{(Tables.IsWithinNoise(row) ? "noise" : "beyond")}" x="{from}" y="4" width="{to - from}" height="{Height - 8}"/>"""
        );
        bar.Add($"""<path class="zero" d="M{X(0)} 2V{Height - 2}"/><path class="limit" d="M{X(limit)} 0V{Height}"/>""");
        if (row is { LowPercent: { } low, HighPercent: { } high })
        {
            bar.Add($"""<path class="interval" d="M{X(low)} {middle}H{X(high)}"/>""");
        }

        return Math.Abs(change) > reach
            ? bar.Add(
                $"""<path class="point" d="M{X(change) + (9 * Math.Sign(change))} {middle}l{-12 * Math.Sign(change)} -7v14z"/>"""
            )
            : bar.Add($"""<circle class="point" cx="{X(change)}" cy="{middle}" r="5.5"/>""");
    }

    private static double Limit(ComparisonRow row) => Math.Abs(row.LimitPercent!.Value);

    private double X(double percent) => (Width / 2) + (((Width / 2) - Margin) * Math.Clamp(percent / reach, -1, 1));
}
