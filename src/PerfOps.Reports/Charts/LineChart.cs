using System.Globalization;
using PerfOps.Text;

namespace PerfOps.Reports.Charts;

/// <summary>Draws lines over two axes as SVG.</summary>
internal static class LineChart
{
    /// <summary>Null when no line has a value.</summary>
    /// <param name="unit">Milliseconds and bytes are turned into the unit that reads best.</param>
    public static Chart? Draw(
        string title,
        Axis x,
        string unit,
        IEnumerable<ChartLine> lines,
        IReadOnlyList<ChartMark>? marks = null
    )
    {
        var drawn = lines.Where(line => line.Points.Any(point => point.Y is not null)).ToList();
        var values = drawn.SelectMany(line => line.Points).Select(point => point.Y).OfType<double>().ToList();
        if (values.Count == 0)
        {
            return null;
        }

        var (label, scale) = unit switch
        {
            Units.Milliseconds => Axis.TimeUnit(values.Max()),
            Units.Bytes when values.Max() > 1 << 20 => ("MB", 1.0 / (1 << 20)),
            Units.BytesPerSecond when values.Max() > 1 << 20 => ("MB/s", 1.0 / (1 << 20)),
            Units.PerSecond => ("per second", 1),
            _ => (unit, 1),
        };

        // On a linear scale, one slow spell would flatten all the rest against the axis.
        var isWide = unit == Units.Milliseconds && values.Min() > 0 && values.Max() > 15 * values.Min();
        var frame = new Frame(
            x,
            isWide
                ? Axis.Logarithmic(label + ", log scale", values.Min() * scale, values.Max() * scale)
                : Axis.Linear(label, values.Select(value => value * scale))
        );
        var body = frame.Draw();
        var bands = (marks ?? []).Where(mark => mark.Band is not null).ToList();
        foreach (var band in bands)
        {
            body.Add(
                $"""<path class="line band {band.Band}" d="M{frame.X(band.X)} {Frame.Top}V{Frame.Bottom - 4}"/>"""
            );
        }

        foreach (var (index, mark) in (marks ?? []).Where(mark => mark.Band is null).Index())
        {
            var anchor =
                x.Share(mark.X) > 0.7 ? "end"
                : x.Share(mark.X) < 0.3 ? "start"
                : "middle";
            body.Add($"""<path class="mark" d="M{frame.X(mark.X)} {Frame.Top - 6}V{Frame.Bottom}"/>""");
            if (index == 0)
            {
                body.Add(
                    $"""<text class="flag" x="{Math.Max(frame.X(mark.X), 110)}" y="14" text-anchor="{anchor}">{mark.Label}</text>"""
                );
            }
        }

        foreach (var line in drawn)
        {
            if (line.IsJoined)
            {
                body.Add($"""<path class="line {line.Style}" d="{Path(line, frame, scale, isJoined: true)}"/>""");
            }

            if (line.HasDots)
            {
                body.Add($"""<path class="dots {line.Style}" d="{Path(line, frame, scale, isJoined: false)}"/>""");
            }
        }

        return new Chart(
            title,
            [
                .. drawn.Select(line => (line.Label, line.Style)),
                .. bands.Select(band => (band.Label, $"band {band.Band}")).Distinct(),
            ],
            body
        );
    }

    // "h0" gives each stretch a length, so that a lone point shows as a dot.
    private static string Path(ChartLine line, Frame frame, double scale, bool isJoined) =>
        string.Concat(
            line.Points.Select(
                (point, index) =>
                {
                    var starts = !isJoined || index == 0 || line.Points[index - 1].Y is null;
                    return point.Y is { } value
                        ? string.Create(
                            CultureInfo.InvariantCulture,
                            $"{(starts ? 'M' : 'L')}{frame.X(point.X):0.#} {frame.Y(value * scale):0.#}{(starts ? "h0" : "")}"
                        )
                        : "";
                }
            )
        );
}
