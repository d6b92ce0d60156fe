using PerfOps.Parsing;

namespace PerfOps.Tests.Parsing;

public sealed class CsvTableTests
{
    [Theory]
    [InlineData("a;b\n1.234,5;x\n7;y", "1234.5 7", "")]
    [InlineData("a,b\n\"1,234.5\",x\n7,y", "1234.5 7", "")]
    [InlineData("a;b\n1\u00A0234,5;x\nN/A;y", "1234.5 N/A", "")]
    [InlineData("a;b\n1'234.5;x\n7;y", "1234.5 7", "")]
    [InlineData("a,b\n\"12,5\",x\n7,y", "12.5 7", "")]
    [InlineData("a,b\n１２．５,x\n7,y", "12.5 7", "")]
    [InlineData("a,b\n\"3,000\",0.5\n7,1", "3000 7", "")]
    [InlineData("a;b\n1.234.567;x\n7;y", "1234567 7", "")]
    [InlineData("a;b\n3.125;0,5\n7;1", "3125 7", "read as thousands separators")]
    [InlineData("a;b\n2.210;x\n120;y", "2210 120", "read as thousands separators")]
    [InlineData("a;b\n3.125;x\n7;y", "3.125 7", "read as decimal points")]
    [InlineData("a;b\n3.125;0.5\n7;1", "3.125 7", "")]
    [InlineData("a,b\n2.210,x\n120,y", "2.210 120", "")]
    [InlineData("a,b\n\"1,2\",0.5\n\"3,4\",1", "1,2 3,4", "")]
    [InlineData("a;b\n192.168.100.101;0,5\n192.168.100.102;1", "192.168.100.101 192.168.100.102", "")]
    [InlineData("a,b\ncafe\u0301,1\nx\u00A0y,2", "café x y", "")]
    [InlineData("a,b\nx,1\na,b\ny,2", "x y", "")]
    [InlineData("a,b,c\nx,1,k\ny,2.5,l\nTotal,3.5,", "x y", "line 4: this row is the sum")]
    [InlineData("a,count,max\nx,1,5\ny,2,7\nTOTAL,3,7", "x y TOTAL", "")]
    public void A_column_is_read_as_the_whole_table_suggests(string text, string expected, string warning)
    {
        var table = CsvTable.Parse(text, "t.csv", ["a"]);

        Assert.Equal(expected, string.Join(' ', table.Rows.Select(row => row.Cells[0])));
        Assert.Equal(warning.Length == 0 ? 0 : 1, table.Warnings.Count);
        Assert.Contains(warning, string.Concat(table.Warnings));
    }

    [Fact]
    public void A_row_of_endless_columns_is_refused() =>
        Assert.Contains(
            "line 2: the row has more",
            Make.Refusal(() => CsvTable.Parse("a,b\n" + new string(',', 20_000), "t", []))
        );
}
