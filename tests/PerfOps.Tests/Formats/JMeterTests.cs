namespace PerfOps.Tests.Formats;

public sealed class JMeterTests
{
    private const string Transaction = "Number of samples in transaction : 2";

    [Fact]
    public void Sub_results_count_once_though_threads_interleave()
    {
        var result = Log(
            (0, 300, "Home", "a"),
            (0, 40, "Cart", "b"),
            (0, 100, "Home-0", "a"),
            (100, 200, "Home-1", "a"),
            (100, 90, "Home-1-0", "a")
        );

        Assert.Equal((2, 170, 20), (result.Total.Count, result.Total.MeanMs, result.Total.BytesReceived));
        Assert.Contains("3 sub-results", Assert.Single(result.Warnings));
    }

    [Fact]
    public void A_request_that_is_only_named_like_a_sub_result_counts() =>
        Assert.Equal(3, Log((0, 300, "Step", "a"), (100, 50, "Step-0", "b"), (300, 50, "Step-1", "a")).Total.Count);

    [Fact]
    public void A_transaction_is_outside_the_total_when_its_requests_are_logged_before_or_after_it()
    {
        (int, int, string, string)[] requests = [(0, 100, "login", "a"), (100, 200, "pay", "a")];
        (int, int, string, string) whole = (0, 300, "*buy", "a");

        Assert.All([Log([.. requests, whole]), Log([whole, .. requests])], result =>
        {
            Assert.Equal((2, 150, 300), (result.Total.Count, result.Total.MeanMs, result.Row("buy").MeanMs));
            Assert.Equal(2, result.Timeline.Sum(row => row.Ok));
        });
    }

    [Fact]
    public void A_transaction_whose_requests_are_not_logged_is_in_the_total() =>
        Assert.Equal(3, Log((0, 300, "*buy", "a"), (300, 10, "ping", "a"), (310, 300, "*buy", "a")).Total.Count);

    [Fact]
    public void A_transaction_that_is_named_like_its_request_does_not_take_that_out_of_the_total()
    {
        Assert.Equal((1, 90), Figures(Log((5, 90, "buy", "a"), (0, 100, "*buy", "a"))));
        Assert.Equal((1, 90), Figures(Log((0, 100, "*buy", "a"), (5, 90, "buy", "a"))));

        static (long?, double?) Figures(PerfResult result) => (result.Total.Count, result.Total.MaxMs);
    }

    [Fact]
    public void A_transaction_in_XML_is_outside_the_total_too()
    {
        var result = Imports.Read(
            $"""
            <testResults><httpSample t="90" ts="1760000000005" s="true" lb="pay" tn="a"/>
            <sample t="100" ts="1760000000000" s="true" lb="buy" tn="a" rm="{Transaction}"/></testResults>
            """
        );

        Assert.Equal((1, 100), (result.Total.Count, result.Row("buy").MaxMs));
    }

    [Theory]
    [InlineData(';', "2.210", 2210)]
    [InlineData(';', "2 210", 2210)]
    [InlineData('\t', "2,210", 2210)]
    [InlineData(',', "\"2,210\"", 2210)]
    [InlineData(',', "2.210", 2.21)]
    [InlineData(';', "2,5", 2.5)]
    public void A_spreadsheets_thousands_are_read(char separator, string elapsed, double expected)
    {
        var log = $"timeStamp|elapsed|label|success\n1.760.000.000.000|{elapsed}|a|true\n".Replace('|', separator);

        Assert.Equal(expected, Imports.Read(log).Total.MaxMs.Value, 1e-9);
        Assert.Empty(Imports.Read(log).Warnings);
    }

    [Theory]
    [InlineData("jmeter-aggregate.csv")]
    [InlineData("jmeter-statistics.json")]
    public void A_summarys_total_row_is_the_total_and_no_series(string file)
    {
        var result = Imports.Fixture(file);

        Assert.Equal(
            [("café", 0, 35), ("pay", 12, 150)],
            result.Series.Select(row => (row.Name, row.Failed, row.P95Ms))
        );
        Assert.Equal(
            (400, 12, 38.8, 110, 2210),
            (result.Total.Count, result.Total.Failed, result.Total.Rps, result.Total.P95Ms, result.Total.MaxMs)
        );
    }

    [Theory]
    [InlineData(
        "Label,# Samples,Average,Min,Max,Std. Dev.,Error %,Throughput,KB/sec",
        "35,5,90,7.25,12.500%,.50000,1.00",
        "TOTAL"
    )]
    [InlineData(
        "Rótulo,# Amostras,Média,Mín.,Máx.,Desvio,% de Erro,Vazão,KB/s",
        "35,5,90,\"7,25\",\"12,500%\",\",50000\",1",
        "TOTAL"
    )]
    [InlineData(
        "Label,# 样本,平均值,中位数,90% 百分位,最小值,最大值,异常 %,吞吐量",
        "35,30,80,5,90,12.500%,.50000",
        "unknown word"
    )]
    [InlineData(
        "sampler_label,aggregate_report_count,average,aggregate_report_min,aggregate_report_max,"
            + "aggregate_report_error%,aggregate_report_rate",
        "35,5,90,0.125,30.0/min",
        "Total"
    )]
    public void A_table_is_read_in_any_language(string header, string figures, string totalLabel)
    {
        var result = Imports.Read($"{header}\npay,80,{figures}\n{totalLabel},80,{figures}\n");

        var row = Assert.Single(result.Series);
        Assert.Equal((80, 10, 35, 5, 90, 0.4375), (row.Count, row.Failed, row.MeanMs, row.MinMs, row.MaxMs, row.Rps));
    }

    [Fact]
    public void A_summary_that_counts_sub_results_says_so() =>
        Assert.Contains(Imports.Read(Imports.Text("jmeter-aggregate.csv").Replace("café", "pay-0")).Warnings, text =>
            text.Contains("sub-results")
        );

    // A label that starts with a star is a transaction's.
    private static PerfResult Log(params (int Start, int Elapsed, string Label, string Thread)[] rows)
    {
        var lines = rows.Select(row =>
            $"{1760000000000 + row.Start},{row.Elapsed},{row.Label.TrimStart('*')},"
            + $"{(row.Label[0] == '*' ? Transaction : "OK")},{row.Thread},true,10\n"
        );
        return Imports.Read(
            "timeStamp,elapsed,label,responseMessage,threadName,success,bytes\n" + string.Concat(lines)
        );
    }
}
