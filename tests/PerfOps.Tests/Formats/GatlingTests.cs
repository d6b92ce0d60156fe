using System.Buffers.Binary;
using System.Text;

namespace PerfOps.Tests.Formats;

public sealed class GatlingTests
{
    private const long Start = 1760000000000;

    [Theory]
    [InlineData("gatling.log")]
    [InlineData("gatling-stats.json")]
    public void The_log_and_the_report_tell_the_same_and_no_total_includes_a_group(string file)
    {
        var result = Imports.Fixture(file);

        Assert.Equal(
            ["checkout (group)", "checkout / café", "pay"],
            result.Series.Select(row => row.Name).Order(StringComparer.Ordinal)
        );
        Assert.Equal(
            (4, 1, 200, 1.5),
            (result.Total.Count, result.Total.Failed, result.Total.MeanMs, result.Total.Rps)
        );
        Assert.Equal((400, 50), (result.Row("checkout (group)").MaxMs, result.Figure("pay", "failed_max")));
        Assert.All(result.Judge("max < 350ms").Checks, check => Assert.Equal(CheckVerdict.Pass, check.Verdict));
    }

    [Theory]
    [InlineData("buyers|7-0|REQUEST|a,b|404|1760000000000|1760000000001|1760000000020|1760000000030|KO|OK|extra")]
    [InlineData("REQUEST|buyers|7|a,b|404|1760000000000|1760000000030|KO|OK")]
    [InlineData("REQUEST|7|a,b|404|1760000000000|1760000000030|KO| ")]
    [InlineData("REQUEST|a,b|404|1760000000000|1760000000030|KO")]
    public void Each_version_of_the_text_log_is_read(string record)
    {
        var result = Imports.Read($"RUN|Shop|shop|{Start}| |2.0\n{record}\n".Replace('|', '\t'));

        Assert.Equal((1, 30), (result.Row("a / b / 404").Failed, result.Figure("total", "failed_max")));
    }

    [Fact]
    public void A_request_that_could_not_be_built_fails_and_assertions_are_named()
    {
        var more = $"ERROR|pay: No attribute named 'canary' is defined|{Start}\nERROR|canary|{Start}\nASSERTION|AAEC\n";

        var result = Imports.Read(Imports.Text("gatling.log") + more.Replace('|', '\t'));

        Assert.Equal((2, 1), (result.Row("pay").Failed, result.Row("(not sent)").Failed));
        Assert.Contains("1 assertion", Assert.Single(result.Checks, check => check.Severity == Verdict.Warn).Reason);
        Assert.DoesNotContain("canary", ResultFile.Write(result));
    }

    [Theory]
    [InlineData("3.9.5", "00 01 02 00 02 05 00 =100", "ok percent == 100", Verdict.Fail)]
    [InlineData("3.9.5", "00 01 01 00 03 01 00 =1", "failed <= 1", Verdict.Pass)]
    [InlineData("3.11.0", "00 02 03 00 01 02 03 00 =80", "max < 80", Verdict.Fail)]
    [InlineData(
        "3.9.5",
        "00 03 00 01 03 706179 03 00 01 05 00 =50 06 00 =29 =31 01",
        "p50 between 29 and 31",
        Verdict.Pass
    )]
    [InlineData("3.9.5", "00 03 00 01 03 627579 01 00 01 07 00 01 =2", "count in 2", Verdict.Fail)]
    [InlineData("3.9.5", "00 01 03 00 01 04 03 00 =80", "Gatling's assertions", Verdict.Warn)]
    [InlineData("3.5.0", "00 01 01 00 03 01 00 =1", "Gatling's assertions", Verdict.Warn)]
    public void An_assertion_is_judged_or_else_keeps_the_result_from_passing(
        string version,
        string pickle,
        string rule,
        Verdict verdict
    )
    {
        var bytes = pickle
            .Split(' ')
            .SelectMany(part =>
                part[0] == '='
                    ? BitConverter.GetBytes((double)Convert.ToDecimal(part[1..], null))
                    : Convert.FromHexString(part)
            );
        var log =
            $"ASSERTION|{Convert.ToBase64String([.. bytes])}\nRUN|Shop|shop|{Start}| |{version}\n"
            + $"REQUEST||pay|{Start}|{Start + 30}|OK| \nREQUEST||pay|{Start}|{Start + 90}|KO|x\n";

        var check = Assert.Single(Imports.Read(log.Replace('|', '\t')).Checks);

        Assert.Equal((rule, verdict), (check.Rule, check.Severity));
    }

    [Fact]
    public void The_global_statistics_are_one_series_whose_percentiles_are_an_assumption()
    {
        var result = Imports.Read(
            """{"numberOfRequests": {"total": 5, "ok": 0, "ko": 5}, "percentiles3": {"total": 9, "ok": 0, "ko": 9}}"""
        );

        Assert.Equal((5, null, 9), (result.Total.Failed, result.Total.P95Ms, result.Figure("all", "failed_p95")));
        Assert.Contains("Gatling's defaults", Assert.Single(result.Warnings));
    }

    [Fact]
    public void The_binary_log_gives_what_the_text_log_gives() =>
        Assert.Equal(ResultFile.Write(Imports.Fixture("gatling.log")), ResultFile.Write(Imports.Read(BinaryLog())));

    [Fact]
    public void A_binary_log_is_read_up_to_where_it_was_cut()
    {
        var result = Imports.Read(BinaryLog()[..^3]);

        Assert.Equal(3, result.Total.Count);
        Assert.Contains(result.Warnings, warning => warning.Contains("killed run"));
    }

    [Fact]
    public void A_binary_log_of_an_unknown_layout_is_named() =>
        Assert.Contains("binary log of Gatling 3.13.5", Make.Refusal(() => Imports.Read([.. BinaryLog(), 9])));

    [Fact]
    [Slow]
    public void A_damaged_binary_log_is_refused_or_can_be_saved() =>
        Assert.All(Enumerable.Range(0, 5 * Mutator.Rounds), seed =>
        {
            var random = new Random(seed);
            var log = BinaryLog();
            for (var left = random.Next(1, 4); left > 0; left--)
            {
                log[random.Next(log.Length)] = random.GetItems<byte>([0, 1, 4, 127, 128, 255], 1)[0];
            }

            PerfResult result = null;
            if (Record.Exception(() => result = Imports.Read(log)) is { } error)
            {
                Assert.IsType<PerfOpsException>(error);
                return;
            }

            Assert.Equal(result.Total.Count, ResultFile.Read(ResultFile.Write(result), "saved").Total.Count);
        });

    // The records of gatling.log, and a message that nothing waited for. A negative number names an earlier text.
    private static byte[] BinaryLog()
    {
        static byte[] Int(int value) => BitConverter.GetBytes(BinaryPrimitives.ReverseEndianness(value));
        static byte[] Latin(string text) => [.. Int(text.Length), .. Encoding.Latin1.GetBytes(text), 0];
        static byte[] Wide(string text) => [.. Int(2 * text.Length), .. Encoding.Unicode.GetBytes(text), 1];
        static byte[] Times(int start, int end) => [.. Int(start), .. Int(end)];

        var start = BitConverter.GetBytes(BinaryPrimitives.ReverseEndianness(Start));
        byte[][] records =
        [
            [0, .. Latin("3.13.5"), .. Latin("Shop"), .. start, .. Int(0), .. Int(1), .. Latin("buyers"), .. Int(0)],
            [2, .. Int(0), 1, .. Int(0)],
            [1, .. Int(1), .. Int(1), .. Latin("checkout"), .. Int(2), .. Wide("café"), .. Times(0, 100), 1],
            [.. Int(3), .. Int(0)],
            [1, .. Int(1), .. Int(-1), .. Int(-2), .. Times(500, 800), 1, .. Int(-3)],
            [3, .. Int(1), .. Int(-1), .. Times(0, 900), .. Int(400), 1],
            [1, .. Int(0), .. Int(4), .. Latin("pay"), .. Times(1000, 1050), 0, .. Int(5), .. Latin("found 500")],
            [1, .. Int(0), .. Int(-4), .. Times(1100, unchecked((int)(long.MinValue - Start))), 1, .. Int(-3)],
            [1, .. Int(0), .. Int(-4), .. Times(1800, 2000), 1, .. Int(-3)],
        ];
        return [.. records.SelectMany(record => record)];
    }
}
