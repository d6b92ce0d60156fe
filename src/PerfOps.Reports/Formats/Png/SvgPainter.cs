using System.Drawing;
using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace PerfOps.Reports.Formats.Png;

/// <summary>Paints the charts' own SVG: groups that are moved, straight paths, rectangles, circles and text.</summary>
internal sealed partial class SvgPainter(Canvas canvas, StyleSheet styles)
{
    // Twice the sheet's size stays sharp on a phone.
    private const float Scale = 2;

    public static Canvas Paint(XElement sheet)
    {
        var canvas = new Canvas((int)(Scale * Number(sheet, "width")), (int)(Scale * Number(sheet, "height")));
        var css = sheet.Elements().First(element => element.Name.LocalName == "style").Value;
        new SvgPainter(canvas, new StyleSheet(css)).Paint(
            sheet,
            Vector2.Zero,
            new() { ["fill"] = "#000", ["color"] = "#000" }
        );
        return canvas;
    }

    private static float Number(XElement element, string attribute) => (float?)element.Attribute(attribute) ?? 0;

    private static float[] NumbersIn(string? text) =>
        [
            .. Decimal()
                .Matches(text ?? "")
                .Select(number => float.Parse(number.ValueSpan, CultureInfo.InvariantCulture)),
        ];

    private static float Amount(Dictionary<string, string> style, string property) =>
        NumbersIn(style.GetValueOrDefault(property)).FirstOrDefault(1);

    private static List<List<Vector2>> LinesOf(XElement element, Dictionary<string, string> style)
    {
        var at = new Vector2(Number(element, "x"), Number(element, "y"));
        var size = new Vector2(Number(element, "width"), Number(element, "height"));
        switch (element.Name.LocalName)
        {
            case "path":
                return Outlines.OfPath((string?)element.Attribute("d") ?? "");
            case "rect":
                return
                [
                    [at, at with { X = at.X + size.X }, at + size, at with { Y = at.Y + size.Y }],
                ];
            case "circle":
                var circle = Outlines.OfCircle(new(Number(element, "cx"), Number(element, "cy")), Number(element, "r"));
                return
                [
                    [.. circle, circle[0]],
                ];
            case "text":
                return TextAt(at, element, style);
            default:
                return [];
        }
    }

    private static List<List<Vector2>> TextAt(Vector2 at, XElement element, Dictionary<string, string> style)
    {
        var size = Amount(style, style.ContainsKey("font-size") ? "font-size" : "font");
        var figures = TextOutline.Of(element.Value, size, isBold: style.ContainsKey("font-weight"));
        var width = figures.SelectMany(figure => figure).Max(point => (float?)point.X) ?? 0;
        at.X -= (string?)element.Attribute("text-anchor") switch
        {
            "middle" => width / 2,
            "end" => width,
            _ => 0,
        };
        return figures.ConvertAll(figure => figure.ConvertAll(point => point + at));
    }

    [GeneratedRegex(@"-?[0-9]*\.?[0-9]+")]
    private static partial Regex Decimal();

    private void Paint(XElement element, Vector2 offset, Dictionary<string, string> inherited)
    {
        var style = styles.StyleOf(element, inherited);
        if (NumbersIn((string?)element.Attribute("transform")) is [var x, var y])
        {
            offset += new Vector2(x, y);
        }

        var lines = LinesOf(element, style);
        var dashes = NumbersIn(style.GetValueOrDefault("stroke-dasharray")) is [var dash, var gap]
            ? lines.SelectMany(line => Outlines.Dashes(line, dash, gap))
            : lines;
        var strokes = dashes.SelectMany(line => Outlines.OfStroke(line, Amount(style, "stroke-width")));
        string[] order = style.ContainsKey("paint-order") ? ["stroke", "fill"] : ["fill", "stroke"];
        foreach (var paint in order.Where(paint => style.GetValueOrDefault(paint) is not (null or "none")))
        {
            var polygons = (paint == "fill" ? lines : strokes).Select(polygon =>
                polygon.ConvertAll(point => Scale * (point + offset))
            );
            var colour = ColorTranslator.FromHtml(style[paint] == "currentColor" ? style["color"] : style[paint]);
            canvas.Fill(polygons, colour, Amount(style, $"{paint}-opacity"));
        }

        foreach (var child in element.Elements())
        {
            Paint(child, offset, style);
        }
    }
}
