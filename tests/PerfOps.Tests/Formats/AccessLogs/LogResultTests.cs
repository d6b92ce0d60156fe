using System.IO.Compression;
using System.Text;
using PerfOps.Comparison.Baselines;
using PerfOps.Comparison.Tolerances;
using PerfOps.Formats.AccessLogs;
using static PerfOps.Tests.Formats.AccessLogs.LogLines;

namespace PerfOps.Tests.Formats.AccessLogs;

public sealed class LogResultTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("/orders/7/lines/12.json", "/orders/{id}/lines/{id}.json")]
    [InlineData("/u/3f2504e0-4f89-11d3-9a0c-0305e82c3301/", "/u/{id}/")]
    [InlineData("/api/v2/oauth2/2.0/sha256", "/api/v2/oauth2/2.0/sha256")]
    [InlineData("/sku/AB-10293;jsessionid=99", "/sku/{id}")]
    [InlineData("/static/main.3f2a1b9c.js?v=1", "/static/{id}.js")]
    [InlineData("/mail/ann@example.test/2026-12-23", "/mail/{id}/{id}")]
    [InlineData("/reset/aBcDeFgHiJkLmNoP", "/reset/{id}")]
    [InlineData("/getCustomerOrders/terms-and-conditions", "/getCustomerOrders/terms-and-conditions")]
    [InlineData("/<b>/{{env.HOME}}", "/{id}/{id}")]
    public void Ids_fold_into_one_route(string path, string route) =>
        Assert.Equal($"GET {route}", Assert.Single(folder.Import(Line($"GET {path}")).Series).Name);

    [Fact]
    public void Names_that_vary_as_ids_do_are_ids_but_the_resources_of_an_api_are_not()
    {
        var lines = Words(60).SelectMany(word => new[] { $"/users/{word}/posts", $"/api/{word}", "/users/me" });

        var names = folder.Import(lines.Select(path => Line($"GET {path}"))).Series.Select(row => row.Name).ToList();

        Assert.Equal(["GET /users/{id}/posts", "GET /users/me"], names.Take(2));
        Assert.Equal(62, names.Count);
    }

    [Fact]
    public void Routes_are_bounded_and_scanners_cannot_crowd_out_the_real_ones()
    {
        var scans = Words(3000).Select(word => Line($"GET /{word}.php", status: 404));
        var rare = Words(25).SelectMany(one => Words(25).Select(other => Line($"GET /{one}/{other}")));

        var result = folder.Import([.. scans, .. rare, .. Enumerable.Repeat(Line("GET /cart"), 5)]);

        Assert.Equal((201, 3630), (result.Series.Count, result.Total.Count));
        Assert.Equal(5, result.Series.Single(row => row.Name == "GET /cart").Count);
        Assert.Contains(result.Warnings, warning => warning.Contains("over 200 routes"));
    }

    [Theory]
    [InlineData(404, 50, Verdict.Warn)]
    [InlineData(404, 2, Verdict.Pass)]
    [InlineData(502, 2, Verdict.Pass)]
    [InlineData(502, 50, Verdict.Fail)]
    public void Only_a_route_that_the_server_keeps_failing_is_an_outage(int status, int count, Verdict verdict)
    {
        var result = folder.Import([
            .. Enumerable.Repeat(Line("GET /"), 500),
            .. Enumerable.Repeat(Line("GET /x", 1, status), count),
        ]);

        Assert.Equal(verdict, result.Judge("p95 < 1s").Verdict);
    }

    [Fact]
    public void A_rule_on_server_errors_accepts_the_clients_own()
    {
        var lines = Enumerable.Range(0, 500).Select(index => Line("GET /", index, index < 50 ? 404 : 200));

        Assert.Equal(Verdict.Pass, folder.Import(lines).Judge("status_5xx < 1%").Verdict);
    }

    [Fact]
    public void A_rare_route_is_judged_in_the_total_unless_a_rule_names_it()
    {
        var result = folder.Import([.. Enumerable.Repeat(Line("GET /"), 500), Line("GET /export", time: "9.000")]);

        Assert.Equal(Verdict.Pass, result.Judge("p95 < 1s").Verdict);
        Assert.Equal(Verdict.Fail, result.Judge("max < 1s").Verdict);
        Assert.Equal(Verdict.Fail, result.Judge("GET /export: p95 < 1s").Verdict);
    }

    [Theory]
    [InlineData(2, 0)]
    [InlineData(50, 1)]
    public void Only_a_route_with_real_traffic_is_missed_against_a_baseline(int count, int missing)
    {
        var usual = Enumerable.Repeat(Line("GET /"), 500).ToList();
        var baseline = folder.Import([.. usual, .. Enumerable.Repeat(Line("GET /x"), count)]);

        Assert.Equal(missing, new SeriesMatch(folder.Import(usual), baseline).Unmatched.Count);
    }

    [Theory]
    [InlineData(20, false)]
    [InlineData(100, true)]
    public void Errors_regress_when_they_rise_and_not_because_they_are_there(int failures, bool regresses)
    {
        PerfResult Night(int count) =>
            folder.Import(Enumerable.Range(0, 500).Select(index => Line("GET /", index, index < count ? 401 : 200)));

        var compared = BaselineComparison.Compare(Night(failures), Night(20), new Tolerance());

        Assert.Equal(regresses, compared.Verdict == Verdict.Fail);
    }

    [Fact]
    public void Skipped_lines_are_counted_and_the_first_is_shown_without_its_client()
    {
        var cut =
            "198.51.100.7 - ann [23/Dec/2026:10:00:00 +0000] \"GET /a?token=MARKER for 2001:db8::7 password=MARKER";

        var result = folder.Import(Line("GET /"), "", cut, Line(@"\x16\x03", status: 400), Line("GET /"));

        var warning = Assert.Single(result.Warnings);
        Assert.StartsWith("Skipped 2 of 4 lines", warning);
        Assert.EndsWith("line 3: *** [23/Dec/2026:10:00:00 +0000] \"GET /a?*** for *** password=***", warning);
    }

    [Fact]
    public void A_rotated_set_is_one_result_whatever_the_order_of_its_files()
    {
        string Lines(int from) =>
            string.Concat(Enumerable.Range(from, 10).Select(second => Line("GET /", second) + "\n"));
        using (var packed = new GZipStream(File.Create(folder.Path("shop.log.2.gz")), CompressionLevel.Fastest))
        {
            packed.Write(Encoding.UTF8.GetBytes(Lines(0)));
        }

        string[] paths =
        [
            folder.Write("shop.log", ""),
            folder.Write("shop.log.1", Lines(10)),
            folder.Path("shop.log.2.gz"),
        ];
        var result = LogResultReader.Read(new AccessLog(paths, null));

        Assert.Equal(
            ("shop", 20, 20, Start),
            (result.Name, result.Total.Count, result.DurationSeconds, result.StartedAt)
        );
    }

    [Theory]
    [InlineData("access.log.12.gz", "access")]
    [InlineData("access.log-20261223.gz", "access")]
    [InlineData("access.2026-12-23.log", "access")]
    [InlineData("u_ex261223.log", "u_ex")]
    [InlineData("web1.access.log", "web1.access")]
    public void Rotation_does_not_change_the_name(string file, string name) =>
        Assert.Equal(name, AccessLog.SetOf(file));

    private static IEnumerable<string> Words(int count) =>
        Enumerable
            .Range(0, count)
            .Select(number => string.Concat($"{number:000}".Select(digit => (char)(digit - '0' + 'p'))));
}
