using System.Globalization;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Reports.Html;

/// <param name="Style">A class in report.css.</param>
/// <param name="Points">A point with no value breaks the line, so that a gap is never drawn over.</param>
internal sealed record ChartLine(string Label, string Style, IReadOnlyList<(double Seconds, double? Value)> Points);

/// <summary>Lines over time as inline SVG, coloured by the page's style sheet so that they follow light and dark.</summary>
internal sealed class LineChart(string title, double seconds, IReadOnlyList<ChartLine> lines)
{
    private const double Left = 52;
    private const double Right = 500;
    private const double Top = 10;
    private const double Bottom = 200;

    private static readonly double[] TimeSteps =
    [
        1,
        2,
        5,
        10,
        15,
        30,
        60,
        120,
        300,
        600,
        900,
        1800,
        3600,
        7200,
        21600,
        86400,
        432000,
    ];

    private readonly double highest = lines.SelectMany(line => line.Points).Max(point => point.Value) ?? 0;

    private double ValueStep => RoundUp(highest > 0 ? highest / 4 : 1);

    private double Ceiling => Math.Max(1, Math.Ceiling(highest / ValueStep)) * ValueStep;

    public void AddTo(Markup page)
    {
        var drawn = lines.Where(line => line.Points.Any(point => point.Value is not null)).ToList();
        if (drawn.Count == 0)
        {
            return;
        }

        page.Add($"<figure><figcaption><strong>{title}</strong>");
        foreach (var line in drawn)
        {
            page.Add($"""<span class="key {line.Style}">{line.Label}</span>""");
        }

        page.Add($"""</figcaption><svg viewBox="0 0 520 226" role="img" aria-label="{title}, over time">""");
        AddAxes(page);
        foreach (var line in drawn)
        {
            page.Add($"""<path class="line {line.Style}" d="{Path(line)}"/>""");
        }

        page.Add($"</svg></figure>");
    }

    private static double RoundUp(double value)
    {
        var power = Math.Pow(10, Math.Floor(Math.Log10(value)));
        return power
            * (value / power) switch
            {
                <= 1 => 1,
                <= 2 => 2,
                <= 5 => 5,
                _ => 10,
            };
    }

    private double X(double time) => Left + ((Right - Left) * time / seconds);

    private double Y(double value) => Bottom - ((Bottom - Top) * value / Ceiling);

    private void AddAxes(Markup page)
    {
        for (var value = 0.0; value <= Ceiling + (ValueStep / 2); value += ValueStep)
        {
            page.Add($"""<path class="grid" d="M{Left} {Y(value)}H{Right}"/>""");
            page.Add($"""<text x="{Left - 8}" y="{Y(value) + 4}" text-anchor="end">{Figures.Number(value)}</text>""");
        }

        var step = TimeSteps.FirstOrDefault(step => seconds / step <= 7, seconds);
        for (var time = 0.0; time <= seconds * 1.01; time += step)
        {
            var label = Durations.Format(TimeSpan.FromSeconds(Math.Min(time, int.MaxValue)));
            page.Add($"""<text x="{X(time)}" y="{Bottom + 19}" text-anchor="middle">{label}</text>""");
        }
    }

    // "h0" gives each stretch a length, so that a lone point shows as a dot.
    private string Path(ChartLine line) =>
        string.Concat(
            line.Points.Select(
                (point, index) =>
                    point.Value switch
                    {
                        null => "",
                        { } value when index == 0 || line.Points[index - 1].Value is null => string.Create(
                            CultureInfo.InvariantCulture,
                            $"M{X(point.Seconds):0.#} {Y(value):0.#}h0"
                        ),
                        { } value => string.Create(
                            CultureInfo.InvariantCulture,
                            $"L{X(point.Seconds):0.#} {Y(value):0.#}"
                        ),
                    }
            )
        );
}
