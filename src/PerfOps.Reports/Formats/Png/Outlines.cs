using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;

namespace PerfOps.Reports.Formats.Png;

/// <summary>Turns the charts' shapes and strokes into polygons.</summary>
internal static partial class Outlines
{
    private const int CircleSides = 16;

    /// <summary>The lines of SVG path data. The charts draw no curves.</summary>
    public static List<List<Vector2>> OfPath(string data)
    {
        var lines = new List<List<Vector2>>();
        var at = Vector2.Zero;
        foreach (Match command in Command().Matches(data))
        {
            var letter = command.Value[0];
            var numbers = command
                .Groups["number"]
                .Captures.Select(number => float.Parse(number.ValueSpan, CultureInfo.InvariantCulture))
                .ToList();
            if (letter is 'M' or 'm')
            {
                lines.Add([]);
            }

            // Further pairs of numbers after a command are lines.
            foreach (var pair in numbers.Chunk(2).DefaultIfEmpty([]))
            {
                var origin = char.IsLower(letter) ? at : Vector2.Zero;
                at = (char.ToUpperInvariant(letter), pair) switch
                {
                    ('M' or 'L', [var x, var y]) => origin + new Vector2(x, y),
                    ('H', [var x]) => at with { X = origin.X + x },
                    ('V', [var y]) => at with { Y = origin.Y + y },
                    ('Z', []) => lines[^1][0],
                    _ => throw new NotSupportedException($"A chart has the path command '{letter}'."),
                };
                lines[^1].Add(at);
            }
        }

        return lines;
    }

    public static List<Vector2> OfCircle(Vector2 centre, float radius) =>
        [
            .. Enumerable
                .Range(0, CircleSides)
                .Select(side => MathF.SinCos(side * MathF.Tau / CircleSides))
                .Select(angle => centre + (radius * new Vector2(angle.Cos, angle.Sin))),
        ];

    /// <summary>
    /// A line with round ends and joins. Its polygons all turn the same way, so their overlaps fill once.
    /// </summary>
    public static IEnumerable<List<Vector2>> OfStroke(List<Vector2> line, float width)
    {
        var segments = line.Zip(line.Skip(1)).Where(ends => ends.First != ends.Second);
        return line.Select(point => OfCircle(point, width / 2))
            .Concat(segments.Select(ends => OfSegment(ends.First, ends.Second, width)));
    }

    /// <summary>The dashes of a line.</summary>
    public static IEnumerable<List<Vector2>> Dashes(List<Vector2> line, float dash, float gap)
    {
        var travelled = 0f;
        foreach (var (start, end) in line.Zip(line.Skip(1)))
        {
            var length = Vector2.Distance(start, end);
            for (var from = -travelled; from < length; from += dash + gap)
            {
                if (from + dash > 0)
                {
                    Vector2 At(float distance) =>
                        length == 0 ? start : Vector2.Lerp(start, end, Math.Clamp(distance / length, 0, 1));
                    yield return [At(from), At(from + dash)];
                }
            }

            travelled = (travelled + length) % (dash + gap);
        }
    }

    private static List<Vector2> OfSegment(Vector2 start, Vector2 end, float width)
    {
        var along = Vector2.Normalize(end - start) * width / 2;
        var across = new Vector2(along.Y, -along.X);
        return [start + across, end + across, end - across, start - across];
    }

    [GeneratedRegex(@"[A-Za-z]([ ,]*(?<number>-?[0-9.]+))*")]
    private static partial Regex Command();
}
