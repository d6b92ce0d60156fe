using System.Numerics;
using SixLabors.Fonts;

namespace PerfOps.Reports.Formats.Png;

/// <summary>Turns text into polygons, in one of this machine's fonts.</summary>
internal sealed class TextOutline : IGlyphRenderer
{
    private const int CurveSteps = 6;

    private static readonly string[] Preferred =
    [
        "Segoe UI",
        "Liberation Sans",
        "Arial",
        "Helvetica",
        "DejaVu Sans",
        "Noto Sans",
    ];

    private readonly List<List<Vector2>> figures = [];

    public static bool HasFont => Families.Count > 0;

    private static List<FontFamily> Families =>
        field ??= [
            .. SystemFonts
                .Families.Where(family => Preferred.Contains(family.Name))
                .OrderBy(family => Array.IndexOf(Preferred, family.Name)),
        ];

    /// <summary>The polygons of a text whose baseline starts at the origin.</summary>
    public static List<List<Vector2>> Of(string text, float size, bool isBold)
    {
        if (!HasFont)
        {
            throw new PerfOpsException(
                "A PNG needs a font, and this machine has none of the usual ones. "
                    + "On Debian or a Raspberry Pi, install fonts-dejavu-core."
            );
        }

        var style =
            isBold && Families[0].GetAvailableStyles().Contains(FontStyle.Bold) ? FontStyle.Bold : FontStyle.Regular;
        var options = new TextOptions(Families[0].CreateFont(size, style))
        {
            Dpi = 72,
            FallbackFontFamilies = Families[1..],
        };
        var baseline = new Vector2(0, Render("H", options).SelectMany(figure => figure).Max(point => point.Y));
        return Render(text, options).ConvertAll(figure => figure.ConvertAll(point => point - baseline));
    }

    public void MoveTo(Vector2 point) => figures.Add([point]);

    public void LineTo(Vector2 point) => figures[^1].Add(point);

    public void QuadraticBezierTo(Vector2 secondControlPoint, Vector2 point) =>
        AddCurve([figures[^1][^1], secondControlPoint, point]);

    public void CubicBezierTo(Vector2 secondControlPoint, Vector2 thirdControlPoint, Vector2 point) =>
        AddCurve([figures[^1][^1], secondControlPoint, thirdControlPoint, point]);

    public bool BeginGlyph(in FontRectangle bounds, in GlyphRendererParameters parameters) => true;

    public TextDecorations EnabledDecorations() => TextDecorations.None;

    public void BeginText(in FontRectangle bounds) { }

    public void BeginFigure() { }

    public void EndFigure() { }

    public void EndGlyph() { }

    public void EndText() { }

    public void SetDecoration(TextDecorations textDecorations, Vector2 start, Vector2 end, float thickness) { }

    private static List<List<Vector2>> Render(string text, TextOptions options)
    {
        var outline = new TextOutline();
        TextRenderer.RenderTextTo(outline, text, options);
        return outline.figures;
    }

    // De Casteljau's construction.
    private static Vector2 OnCurve(Vector2[] controls, float share) =>
        controls is [var point]
            ? point
            : OnCurve([.. controls.Zip(controls[1..], (one, next) => Vector2.Lerp(one, next, share))], share);

    private void AddCurve(Vector2[] controls) =>
        figures[^1]
            .AddRange(Enumerable.Range(1, CurveSteps).Select(step => OnCurve(controls, (float)step / CurveSteps)));
}
