using System.Globalization;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Reports.Charts;

/// <summary>
/// The latency of the worst series beside their baselines: as violins, and as percentiles out to p99.9.
/// </summary>
internal static class DistributionCharts
{
    private const int MaxSeries = 6;
    private const int Steps = 120;
    private const double Smoothing = 1.5;

    private static readonly int[] Labelled = [50, 95, 99];

    // A step on this axis is one more nine.
    private static readonly Axis Nines = new(
        "percentile",
        0,
        3,
        [(0, "min"), (Math.Log10(2), "p50"), (1, "p90"), (2, "p99"), (3, "p99.9")]
    );

    public static IEnumerable<Chart> Of(PerfResult result)
    {
        var chosen = result
            .WorstSeries()
            .Where(series => series.Distribution(DistributionNames.Latency) is { Count: > 1, Max: > 0 })
            .Take(MaxSeries);
        foreach (var series in chosen)
        {
            List<(string Label, string Style, Distribution Latency)> sides =
            [
                ("current", "first", series.Distribution(DistributionNames.Latency)!),
            ];
            if (result.Data.BaselineLatency?.GetValueOrDefault(series.Name) is { } before)
            {
                sides.Insert(0, ("baseline", "second dashed", before));
            }

            // The comparison's own figures for the baseline stand on the page, and others would compete with them.
            var isTypical = result.Comparisons.Any(row => row.Series == series.Name && row.IsOfTypicalRun == true);
            yield return Violins(series.Name, sides, labelsBaseline: !isTypical) with
            {
                Series = series.Name,
            };
            yield return LineChart.Draw(
                $"{series.Name}: percentiles",
                Nines,
                Units.Milliseconds,
                sides.Select(side => new ChartLine(side.Label, side.Style, Curve(side.Latency)))
            )!;
        }
    }

    // It ends where the samples do, and is never stretched to a percentile that they cannot show.
    private static List<(double, double?)> Curve(Distribution latency) =>
        [
            .. Enumerable
                .Range(0, 91)
                .Select(step => step / 30.0)
                .TakeWhile(nines => nines <= Math.Log10(latency.Count) + 1e-9)
                .Select(nines => (nines, (double?)latency.Percentile(100 - (100 * Math.Pow(10, -nines))) / 1e6)),
        ];

    private static Chart Violins(
        string name,
        List<(string Label, string Style, Distribution Latency)> sides,
        bool labelsBaseline
    )
    {
        var most = sides.Max(side => side.Latency.Max) / 1e6;
        var (unit, perMillisecond) = Axis.TimeUnit(most);
        var scale = perMillisecond / 1e6;
        var axis = Axis.Logarithmic(
            $"{unit}, log scale",
            Math.Max(sides.Min(side => side.Latency.Min) * scale, most * perMillisecond / 1e6),
            most * perMillisecond
        );
        var frame = new Frame(axis, null);
        var body = frame.Draw();
        var room = (Frame.Bottom - Frame.Top) / sides.Count;
        foreach (var (index, (_, style, latency)) in sides.Index())
        {
            var middle = Frame.Top + (room * (index + 0.5)) + 4;
            double At(double percentile) => frame.X(latency.Percentile(percentile) * scale);

            var figures = string.Join(
                "   ",
                Labelled
                    .Where(_ => labelsBaseline || index == sides.Count - 1)
                    .Select(rank => $"p{rank} {NumberFormat.Number(latency.Percentile(rank) * scale)}")
            );
            body.Add(
                $"""<path class="violin {style}" d="{Outline(latency, scale, axis, frame, middle, Math.Min(room / 2 - 14, 50))}"/>"""
            );
            body.Add(
                $"""<path class="whisker" d="M{At(0)} {middle}H{At(100)}M{At(95)} {middle - 5}v10M{At(99)} {middle - 5}v10"/>"""
            );
            body.Add($"""<circle class="median" cx="{At(50)}" cy="{middle}" r="3.5"/>""");
            body.Add(
                $"""<text class="flag" x="{frame.X(axis.Max)}" y="{Frame.Top + (room * index) + 4}" text-anchor="end">{figures}</text>"""
            );
        }

        return new Chart($"{name}: distribution", [.. sides.Select(side => (side.Label, side.Style))], body);
    }

    // The width is the square root of the density, so that a thin tail can be seen at all.
    private static string Outline(
        Distribution latency,
        double scale,
        Axis axis,
        Frame frame,
        double middle,
        double halfHeight
    )
    {
        var counts = new double[Steps + 1];
        foreach (var bucket in latency.Buckets)
        {
            counts[(int)Math.Round(axis.Share(bucket.Value * scale) * Steps)] += bucket.Count;
        }

        var widths = counts
            .Select(
                (_, at) =>
                    Math.Sqrt(
                        counts
                            .Select((count, other) => count * Math.Exp(-0.5 * Math.Pow((at - other) / Smoothing, 2)))
                            .Sum()
                    )
            )
            .ToList();
        var widest = widths.Max();
        var shown = widths
            .Select(
                (width, at) =>
                    (
                        X: double.Lerp(frame.X(axis.Min), frame.X(axis.Max), (double)at / Steps),
                        Half: halfHeight * width / widest
                    )
            )
            .SkipWhile(point => point.Half < 0.1)
            .Reverse()
            .SkipWhile(point => point.Half < 0.1)
            .ToList();
        var ring = shown
            .Select(point => (point.X, Y: middle - point.Half))
            .Concat(shown.AsEnumerable().Reverse().Select(point => (point.X, Y: middle + point.Half)));
        return $"M{string.Join(' ', ring.Select(point => string.Create(CultureInfo.InvariantCulture, $"{point.X:0.#} {point.Y:0.#}")))}z";
    }
}
