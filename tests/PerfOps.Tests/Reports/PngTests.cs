using System.Drawing;
using System.Numerics;
using System.Xml.Linq;
using PerfOps.Reports.Formats.Png;

namespace PerfOps.Tests.Reports;

public class PngTests
{
    [Fact]
    public void An_edge_covers_its_share_of_a_pixel()
    {
        var canvas = new Canvas(3, 1);

        canvas.Fill([[new(0.5f, -1), new(2, -1), new(2, 9), new(0.5f, 9)]], Color.White, 1);

        Assert.Equal([128, 128, 128, 255, 255, 255, 0, 0, 0], canvas.Row(0).ToArray());
    }

    [Fact]
    public void A_stroke_that_crosses_itself_is_painted_once_and_has_no_hole()
    {
        var canvas = new Canvas(20, 20);
        List<Vector2> line = [new(2, 10), new(18, 10), new(10, 2), new(10, 18)];

        canvas.Fill(Outlines.OfStroke(line, 4), Color.White, 0.5f);

        Assert.All([2, 6, 10, 17], x => Assert.Equal(128, canvas.Row(10)[3 * x]));
    }

    [Fact]
    public void A_shape_takes_its_place_from_its_groups_and_its_colour_from_the_style_sheet()
    {
        var canvas = SvgPainter.Paint(
            XElement.Parse(
                """
                <svg width="9" height="9"><style>g.fail { color: #f00; } .point { fill: currentColor; }</style>
                <g class="fail" transform="translate(4 4)"><path class="point" d="M0 0h2v2H0z"/></g></svg>
                """
            )
        );

        Assert.Equal([0, 0, 0, 255, 0, 0], canvas.Row(9)[21..27].ToArray());
    }
}
