using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using PerfOps.Comparison.Tolerances;
using PerfOps.Demo;
using PerfOps.Formats.Results;
using PerfOps.History;
using PerfOps.Plans;

namespace PerfOps.Tests.Results;

/// <summary>What users stored with an earlier release must open whole, and stay comparable.</summary>
public class StoredFilesTests
{
    private static readonly string Folder = Checkout.Path("tests/fixtures/format-1");
    private static readonly string LaterFolder = Checkout.Path("tests/fixtures/release-c76b47d");
    private static readonly JsonObject Said = JsonNode.Parse(File.ReadAllText($"{LaterFolder}.said.json")).AsObject();

    public static TheoryData<string> Files =>
        [
            .. new[] { Folder, LaterFolder }
                .SelectMany(folder => Directory.GetFiles(folder, "*.json", SearchOption.AllDirectories))
                .Select(RelativePath)
                .Order(),
        ];

    public static TheoryData<string> LaterFiles => [.. Said.Select(entry => entry.Key)];

    public static TheoryData<string> PlanNames =>
        [.. Directory.GetFiles(PathOf("plans")).Select(Path.GetFileNameWithoutExtension).Order()];

    [Theory]
    [MemberData(nameof(Files))]
    public void A_stored_file_opens_with_nothing_lost(string file) => AssertNothingLost(PathOf(file));

    [Theory]
    [InlineData("flow", "shop/list", "Request", "shop")]
    [InlineData("flow", "shop/checkout", "Group", "shop")]
    [InlineData("flow", "shop/status (wait)", "Wait", "shop")]
    [InlineData("flow", "shop/health", "Request", null)]
    [InlineData("flow", "shop/admin", "Journey", null)]
    [InlineData("queue", "consume", "Message", null)]
    [InlineData("benchmark", "count", "Benchmark", null)]
    [InlineData("imported-log", "GET /cart", "Route", null)]
    [InlineData("imported-gatling", "checkout (group)", "Group", null)]
    [InlineData("imported-nbomber", "buy/login", "Request", "buy")]
    public void A_series_gets_its_kind_and_parent_as_it_is_read(string file, string name, string kind, string parent)
    {
        var read = ResultImporter.Read(Path.Combine(LaterFolder, "results", $"{file}.json"));

        Assert.All(
            [read, ResultFile.Read(ResultFile.Write(read), "again.json")],
            result =>
            {
                var series = result.Summaries.Concat(result.JourneySummaries).Single(one => one.Name == name);
                Assert.Equal((kind, parent), (series.Kind.ToString(), series.Parent));
            }
        );
    }

    [Theory]
    [MemberData(nameof(LaterFiles))]
    public void A_stored_file_shows_the_verdict_and_the_figures_that_its_release_showed(string file)
    {
        var result = ResultImporter.Read(Path.Combine(LaterFolder, file));

        var rows = result.Series.Concat(result.Iterations).Prepend(result.Total);
        var said = Said[file].AsArray().GetValues<string>().ToList();
        string[] shown =
        [
            .. result.Warnings,
            .. rows.Select(row =>
                FormattableString.Invariant($"{row.Name}: {row.Count} counted, {row.Failed} failed, p95 {row.P95Ms}")
            ),
        ];
        Assert.Equal(said[1..], shown);

        // A summary may say more after its chief reason, and that of a search gives its answer in place of a count.
        var chief =
            result.Trials.Count > 0 ? said[0].Split(' ')[0] : Regex.Replace(said[0], @" And \d+ more \w+\.$", "");
        Assert.StartsWith(chief, $"{result.Verdict}: {result.Summary}");
    }

    [Theory]
    [MemberData(nameof(PlanNames))]
    public void A_plan_has_the_fingerprints_that_its_stored_result_holds(string name)
    {
        var stored = ResultImporter.Read(PathOf($"results/{name}.json")).Data.Runs[0];

        var plan = ReadPlan(name, "http://127.0.0.1:1");

        var workload = Fingerprints.OfWorkload(plan);
        Assert.Equal(stored.Workload.Fingerprint, workload.Fingerprint);
        Assert.Equal(stored.Workload.LoadFingerprint, workload.LoadFingerprint);
        Assert.All(
            plan.Scenarios,
            scenario =>
                Assert.All(
                    scenario.Measured,
                    step =>
                        Assert.Equal(
                            stored.Series.Single(series => series.Name == scenario.SeriesName(step)).Fingerprint,
                            Fingerprints.OfSeries(scenario, step)
                        )
                )
        );
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    [NeedsServer]
    public async Task A_run_of_today_is_compared_with_the_stored_baseline_and_history(bool isHistory)
    {
        using var server = new DemoServer(port: 0);
        var baseline = isHistory
            ? new Baseline("", History: Make.History(new HistoryFolder(PathOf("history")).Results(), 5))
            : new Baseline("", ResultImporter.Read(PathOf("baseline.json")));

        var compared = baseline.Compare(await ReadPlan("shop", server.Uri).Run(), new Tolerance());

        var medians = compared.Comparisons.Where(row => row is { Metric: "p50", ChangePercent: not null });
        Assert.Equal(["browse", "order/add", "order/pay"], medians.Select(row => row.Series).Order());
    }

    [Fact]
    public void A_stored_history_keeps_its_order_and_its_pin()
    {
        var results = new HistoryFolder(PathOf("history")).Results();

        Assert.Equal([true, false, false, false], results.Select(result => result.Data.PinnedAt is not null));
    }

    /// <summary>Saves the file again. It may gain only the members that reading it works out.</summary>
    internal static void AssertNothingLost(string path)
    {
        var stored = JsonNode.Parse(File.ReadAllText(path)).AsObject();
        var written = JsonNode.Parse(ResultFile.Write(ResultImporter.Read(path))).AsObject();

        // The key figures of a baseline are worked out anew at each save, for a person to read.
        stored.Remove("keyFigures");
        written.Remove("keyFigures");
        foreach (var series in Items(written, "runs").SelectMany(run => Items(run, "series", "journeys")))
        {
            series.Remove("kind");
            series.Remove("parent");
        }

        foreach (var row in Items(written, "checks", "comparisons"))
        {
            Assert.True(row.Remove("code"));
        }

        Assert.True(JsonNode.DeepEquals(stored, written));
    }

    private static IEnumerable<JsonObject> Items(JsonObject owner, params string[] lists) =>
        lists.SelectMany(list => owner[list]?.AsArray() ?? []).Select(item => item.AsObject());

    private static string PathOf(string file) => Path.Combine(Folder, file);

    private static string RelativePath(string file) => Path.GetRelativePath(Folder, file);

    private static Plan ReadPlan(string name, string url)
    {
        var yaml = File.ReadAllText(PathOf($"plans/{name}.yaml"));
        return Make.Plan(yaml, environment: new() { ["PERF_TEST_URL"] = url }) with { Name = name };
    }
}
