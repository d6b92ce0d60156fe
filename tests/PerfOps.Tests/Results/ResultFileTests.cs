using System.Text.Json;
using Json.Schema;
using PerfOps.Comparison.Baselines;
using PerfOps.Comparison.Tolerances;
using PerfOps.Formats.Results;
using PerfOps.Tests.Reports;

namespace PerfOps.Tests.Results;

public class ResultFileTests
{
    private static readonly JsonSchema Schema = JsonSchema.FromFile(Checkout.Path("module/schemas/result.schema.json"));

    [Fact]
    public void A_saved_result_opens_with_every_figure_and_finding()
    {
        var result = Judged();

        var opened = ResultFile.Read(ResultFile.Write(result), "run.json");

        Assert.Equal(ResultFile.Write(result), ResultFile.Write(opened));
        Assert.Equal(ReportOutputs.Render("Json", result), ReportOutputs.Render("Json", opened));
        Assert.Equal(Verdict.Fail, opened.Verdict);
    }

    [Fact]
    public void What_is_written_follows_the_published_schema()
    {
        var stored = ResultImporter.Read(Checkout.Path("tests/fixtures/result-v1.json"));
        var stated = ResultImporter.Read(Checkout.Path("tests/fixtures/stated-baseline.json"));

        Assert.All([Judged(), stored, stated], result => Assert.True(Follows(ResultFile.Write(result))));
        Assert.False(Follows(ResultFile.Write(stored).Replace("\"runs\"", "\"walks\"")));
    }

    [Fact]
    public void A_file_of_format_version_1_opens_whole()
    {
        var path = Checkout.Path("tests/fixtures/result-v1.json");

        var result = ResultImporter.Read(path);

        StoredFilesTests.AssertNothingLost(path);
        Assert.Equal((36, 1, 2, "Smoke"), (result.Total.Count, result.Total.Failed, result.Runs.Count, result.Profile));
        Assert.Equal(Verdict.Fail, result.Verdict);
    }

    [Theory]
    [InlineData("\"formatVersion\": 1", "\"formatVersion\": 99", "format version 99")]
    [InlineData("\"formatVersion\": 1", "\"formatVersion\": 0", "formatVersion")]
    [InlineData("\"ok\": 1000", "\"ok\": 999", "contradict")]
    [InlineData("\"ok\": 1000", "\"ok\": \"many\"", "counts.ok")]
    [InlineData("\"failed\": 0,", "", "counts")]
    [InlineData("\"failed\": 0", "\"failed\": -4", "contradict")]
    [InlineData(":1000\"", ":x\"", "buckets")]
    [InlineData("\"seconds\": 10", "\"seconds\": -1", "impossible")]
    [InlineData("\"checks\": []", "\"checks\": [null]", "null")]
    [InlineData("\"name\": \"api\"", "\"name\": null", "name")]
    public void A_damaged_or_newer_file_is_refused_with_the_cause(string good, string bad, string expected)
    {
        var text = ResultFile.Write(Make.Result(Make.Steady("api", 5)));
        Assert.Contains(good, text);

        var message = Make.Refusal(() => ResultFile.Read(text.Replace(good, bad), "run.json"));

        Assert.StartsWith("run.json", message);
        Assert.Contains(expected, message);
    }

    internal static bool Follows(string json) => Schema.Evaluate(Parse(json)).IsValid;

    private static JsonElement Parse(string json) => JsonDocument.Parse(json).RootElement;

    private static PerfResult Judged() =>
        BaselineComparison.Compare(
            new SimulatedLoad()
                .Run(SimulatedLoad.Rate(20, 3), at => 0.05 + (at / 100))
                .Judge("p95 < 10ms", "nope: p50 < 1s"),
            Make.Repeats(10, 11, 12),
            new Tolerance()
        );
}
