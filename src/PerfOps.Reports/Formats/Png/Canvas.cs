using System.Drawing;
using System.Numerics;

namespace PerfOps.Reports.Formats.Png;

/// <summary>A picture on which polygons are filled, with smooth edges and the nonzero winding rule.</summary>
internal sealed class Canvas(int width, int height)
{
    // Each row of pixels is sampled along this many lines. Along a line, coverage is exact.
    private const int LinesPerRow = 4;

    private readonly byte[] pixels = new byte[3 * width * height];
    private readonly float[] coverage = new float[width + 1];

    public int Width => width;

    public int Height => height;

    public Span<byte> Row(int row) => pixels.AsSpan(3 * width * row, 3 * width);

    public void Fill(IEnumerable<IReadOnlyList<Vector2>> polygons, Color colour, float opacity)
    {
        var crossings = polygons.SelectMany(Crossings).OrderBy(one => one.Line).ThenBy(one => one.X);
        foreach (var row in crossings.GroupBy(one => one.Line / LinesPerRow))
        {
            var winding = 0;
            var from = 0f;
            foreach (var (_, x, direction) in row)
            {
                if (winding != 0)
                {
                    Cover(from, x);
                }

                winding += direction;
                from = x;
            }

            Blend(row.Key, (int)row.Min(one => one.X), (int)row.Max(one => one.X), colour, opacity);
        }
    }

    private IEnumerable<(int Line, float X, int Direction)> Crossings(IReadOnlyList<Vector2> polygon)
    {
        int LineAt(float y) => (int)Math.Clamp(MathF.Ceiling((y * LinesPerRow) - 0.5f), 0, height * LinesPerRow);

        for (var index = 0; index < polygon.Count; index++)
        {
            var start = polygon[index];
            var end = polygon[(index + 1) % polygon.Count];
            for (var line = LineAt(Math.Min(start.Y, end.Y)); line < LineAt(Math.Max(start.Y, end.Y)); line++)
            {
                var share = (((line + 0.5f) / LinesPerRow) - start.Y) / (end.Y - start.Y);
                yield return (
                    line,
                    Math.Clamp(float.Lerp(start.X, end.X, share), 0, width),
                    Math.Sign(end.Y - start.Y)
                );
            }
        }
    }

    private void Cover(float from, float to)
    {
        for (var x = (int)from; x < to; x++)
        {
            coverage[x] += (Math.Min(to, x + 1) - Math.Max(from, x)) / LinesPerRow;
        }
    }

    private void Blend(int row, int first, int last, Color colour, float opacity)
    {
        var line = Row(row);
        ReadOnlySpan<byte> channels = [colour.R, colour.G, colour.B];
        for (var x = first; x <= Math.Min(last, width - 1); x++)
        {
            var share = Math.Min(1, coverage[x]) * opacity;
            coverage[x] = 0;
            for (var channel = 0; channel < 3 && share > 0; channel++)
            {
                line[(3 * x) + channel] = (byte)
                    MathF.Round(float.Lerp(line[(3 * x) + channel], channels[channel], share));
            }
        }
    }
}
