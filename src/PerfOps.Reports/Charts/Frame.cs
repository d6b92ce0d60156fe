using PerfOps.Reports.Model;

namespace PerfOps.Reports.Charts;

/// <summary>The axes and grid of a chart, and the way from values to points.</summary>
/// <param name="y">Null for a chart whose rows are no values.</param>
internal sealed class Frame(Axis x, Axis? y)
{
    public const double Height = 244;
    public const double Top = 26;
    public const double Bottom = 200;

    private const double Right = Chart.Width - 22;

    private double Left => y is null ? 22 : 50;

    public double X(double value) => double.Lerp(Left, Right, x.Share(value));

    public double Y(double value) => double.Lerp(Bottom, Top, y!.Share(value));

    public Markup Draw()
    {
        var body = new Markup();
        foreach (var (value, label) in y?.Ticks ?? [])
        {
            body.Add(
                $"""<path class="grid" d="M{Left} {Y(value)}H{Right}"/><text x="{Left - 8}" y="{Y(value) + 4}" text-anchor="end">{label}</text>"""
            );
        }

        foreach (var (value, label) in x.Ticks)
        {
            body.Add($"""<path class="grid" d="M{X(value)} {(y is null ? Top : Bottom)}V{Bottom + 4}"/>""");
            body.Add($"""<text x="{X(value)}" y="{Bottom + 19}" text-anchor="middle">{label}</text>""");
        }

        return body.Add(
            $"""<text class="unit" x="4" y="13">{y?.Title}</text><text class="unit" x="{Right}" y="{Height - 5}" text-anchor="end">{x.Title}</text>"""
        );
    }
}
