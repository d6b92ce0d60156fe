using System.Globalization;
using System.Text;
using DocumentFormat.OpenXml.Packaging;
using PerfOps.Reports.Model;

namespace PerfOps.Reports.Formats.Excel;

/// <summary>A chart of some columns of a sheet, which the spreadsheet draws itself and its user can edit.</summary>
/// <param name="Label">The column of the categories.</param>
/// <param name="Rows">How many of the first rows to draw.</param>
internal sealed record NativeChart(
    string Title,
    RowSheet Sheet,
    string Label,
    IReadOnlyList<string> Values,
    int Rows,
    bool IsBars
)
{
    private const string Schemas = "http://schemas.openxmlformats.org";

    private static readonly string[] Colours = ["0072B2", "E69F00", "CC79A7"];

    /// <summary>Puts the charts on a sheet, one below the other from this row on.</summary>
    /// <returns>The id of the drawing.</returns>
    public static string Place(WorksheetPart sheet, IReadOnlyList<NativeChart> charts, int row)
    {
        var drawing = sheet.AddNewPart<DrawingsPart>("drawing");
        var anchors = new Markup();
        foreach (var (index, chart) in charts.Index())
        {
            Feed(drawing.AddNewPart<ChartPart>($"chart{index}"), chart.Draw());
            anchors.Add(
                $"""
                <oneCellAnchor><from><col>0</col><colOff>0</colOff><row>{row
                    + (index * 21)}</row><rowOff>0</rowOff></from>
                <ext cx="8200000" cy="3600000"/>
                <graphicFrame><nvGraphicFramePr><cNvPr id="{index
                    + 2}" name="{chart.Title}"/><cNvGraphicFramePr/></nvGraphicFramePr>
                <xfrm><a:off x="0" y="0"/><a:ext cx="0" cy="0"/></xfrm>
                <a:graphic><a:graphicData uri="{Schemas}/drawingml/2006/chart">
                <c:chart xmlns:c="{Schemas}/drawingml/2006/chart" xmlns:r="{Schemas}/officeDocument/2006/relationships" r:id="chart{index}"/>
                </a:graphicData></a:graphic></graphicFrame><clientData/></oneCellAnchor>
                """
            );
        }

        Feed(
            drawing,
            new Markup().Add(
                $"""<wsDr xmlns="{Schemas}/drawingml/2006/spreadsheetDrawing" xmlns:a="{Schemas}/drawingml/2006/main">{anchors}</wsDr>"""
            )
        );
        return sheet.GetIdOfPart(drawing);
    }

    private static void Feed(OpenXmlPart part, Markup xml)
    {
        using var stream = new MemoryStream(Encoding.UTF8.GetBytes(xml.ToString()));
        part.FeedData(stream);
    }

    private static Markup Heading(string text) =>
        new Markup().Add(
            $"""<title><tx><rich><a:bodyPr/><a:p><a:r><a:rPr sz="1100"/><a:t>{text}</a:t></a:r></a:p></rich></tx><overlay val="0"/></title>"""
        );

    private Markup Draw()
    {
        var plot = Markup.Trusted(
            IsBars
                ? """<barChart><barDir val="col"/><grouping val="clustered"/>"""
                : """<lineChart><grouping val="standard"/>"""
        );
        plot.Add($"""<varyColors val="0"/>""");
        foreach (var (index, column) in Values.Index())
        {
            var fill = new Markup().Add($"""<a:solidFill><a:srgbClr val="{Colours[index]}"/></a:solidFill>""");
            plot.Add($"""<ser><idx val="{index}"/><order val="{index}"/><tx><v>{column}</v></tx>""");
            plot.Add(
                IsBars
                    ? (FormattableString)$"<spPr>{fill}</spPr>"
                    : $"""<spPr><a:ln w="22000">{fill}</a:ln></spPr><marker><symbol val="none"/></marker>"""
            );
            plot.Add(
                $"""<cat>{Reference(Label, isText: IsBars)}</cat><val>{Reference(column, isText: false)}</val>{Markup.Trusted(IsBars ? "" : "<smooth val=\"0\"/>")}</ser>"""
            );
        }

        plot.Add($"""<axId val="1"/><axId val="2"/></{(IsBars ? "barChart" : "lineChart")}>""");
        return new Markup().Add(
            $"""
            <chartSpace xmlns="{Schemas}/drawingml/2006/chart" xmlns:a="{Schemas}/drawingml/2006/main"><roundedCorners val="0"/>
            <chart>{Heading(Title)}<autoTitleDeleted val="0"/><plotArea>{plot}
            <catAx><axId val="1"/><scaling/><delete val="0"/><axPos val="b"/>{Heading(IsBars ? "series" : "seconds")}
            <numFmt formatCode="0" sourceLinked="0"/><tickLblPos val="low"/><crossAx val="2"/></catAx>
            <valAx><axId val="2"/><scaling/><delete val="0"/><axPos val="l"/>
            <majorGridlines><spPr><a:ln><a:solidFill><a:srgbClr val="E3E7ED"/></a:solidFill></a:ln></spPr></majorGridlines>{Heading(
                "ms"
            )}
            <numFmt formatCode="General" sourceLinked="0"/><tickLblPos val="nextTo"/><crossAx val="1"/><crossBetween val="between"/></valAx>
            </plotArea><legend><legendPos val="r"/><overlay val="0"/></legend><plotVisOnly val="1"/><dispBlanksAs val="gap"/></chart></chartSpace>
            """
        );
    }

    // The values go along, since a preview does not work them out from the sheet.
    private Markup Reference(string column, bool isText)
    {
        var index = Sheet.Columns.ToList().IndexOf(column);
        var kind = isText ? "str" : "num";
        var letter = SheetWriter.Letter(index);
        var xml = new Markup().Add(
            $"""<{kind}Ref><f>{Sheet.Title}!${letter}$2:${letter}${Rows + 1}</f><{kind}Cache><ptCount val="{Rows}"/>"""
        );
        foreach (var (place, row) in Sheet.Rows.Take(Rows).Index().Where(row => row.Item[index] is not null))
        {
            xml.Add($"""<pt idx="{place}"><v>{Convert.ToString(row[index], CultureInfo.InvariantCulture)}</v></pt>""");
        }

        return xml.Add($"</{kind}Cache></{kind}Ref>");
    }
}
