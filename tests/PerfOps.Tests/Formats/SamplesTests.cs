using PerfOps.Comparison.Baselines;
using PerfOps.Comparison.Tolerances;
using PerfOps.Formats.Results;

namespace PerfOps.Tests.Formats;

public sealed class SamplesTests : IDisposable
{
    private const string Header = "series,run,value,unit\n";

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(Header + "a,1,1.5,ms\na,1,2500,us\na,2,0.004,s\n")]
    [InlineData("My runs;;;\n\nUnit;Value;Run;Series\r\nms;1,5;x;a\r\nms;2,5;x;a\r\nms/op;4;y;a\r\n")]
    public void Samples_become_runs_of_times_in_any_unit(string text)
    {
        var result = Read(text);

        Assert.Equal((2, 3, 1.5, 4), (result.Runs.Count, result.Total.Count, result.Total.MinMs, result.Total.MaxMs));
        Assert.Null(result.Total.Rps);
        Assert.Equal(ResultFile.Write(result), ResultFile.Write(ResultFile.Read(ResultFile.Write(result), "saved")));
    }

    [Theory]
    [InlineData("990,ns", "1.1,µs", 11.1, ComparisonVerdict.Regressed)]
    [InlineData("1000,ops/s", "0.8,ops/ms", -20.0, ComparisonVerdict.Regressed)]
    [InlineData("1000,ops/s", "1200,ops/s", 20.0, ComparisonVerdict.Improved)]
    [InlineData("1024,B", "2,KB", 100.0, ComparisonVerdict.Regressed)]
    [InlineData("0,B", "0,B", 0.0, ComparisonVerdict.Unchanged)]
    [InlineData("0,B", "8,B", null, ComparisonVerdict.Regressed)]
    [InlineData("5,ms", "5,ops/s", null, ComparisonVerdict.NotComparable)]
    [InlineData("5,ops/s", "5,ms", null, ComparisonVerdict.NotComparable)]
    [InlineData("5,B", "5,ops/s", null, ComparisonVerdict.NotComparable)]
    public void Units_are_converted_and_direction_belongs_to_the_metric(
        string before,
        string after,
        double? percent,
        ComparisonVerdict verdict
    )
    {
        var row = Assert.Single(
            BaselineComparison
                .Compare(Read($"{Header}a,1,{after}"), Read($"{Header}a,1,{before}"), new Tolerance().WithLimit(5))
                .Comparisons
        );

        Assert.Equal(
            ("p50", percent, verdict),
            (row.Metric, row.ChangePercent is { } change ? Math.Round(change, 1) : null, row.Verdict)
        );
    }

    [Theory]
    [InlineData(Header + "a,1,1,ms\na,1,NaN,ms", "line 3: the value 'NaN' is not a finite number")]
    [InlineData(Header + "a,1,,ms", "line 2: the value is empty")]
    [InlineData(Header + "a,1,-1,ms", "line 2: a time cannot be negative")]
    [InlineData(Header + "a,1,1,ms\na,2,1,B", "line 3: 'a' is in 'B' here")]
    [InlineData("series,run,value\na,1,1", "no column 'unit'")]
    [InlineData(Header, "no rows")]
    public void A_flawed_file_is_refused_with_its_line(string text, string expected) =>
        Assert.Contains(expected, Make.Refusal(() => Read(text)));

    [Fact]
    public void What_was_pooled_or_left_unjudged_is_named()
    {
        PerfResult Of(int bytes) => Read($"series,run,metric,value,unit,threads\na,1,,5,ms,1\na,1,alloc,{bytes},B,8");

        var result = BaselineComparison.Compare(Of(900), Of(100), new Tolerance());

        Assert.Collection(
            result.Warnings,
            first => Assert.Contains("'threads' varies", first),
            second => Assert.Contains("alloc went from 100 B to 900 B", second)
        );
    }

    private PerfResult Read(string text) => ResultImporter.Read(folder.Write("samples.txt", text));
}
