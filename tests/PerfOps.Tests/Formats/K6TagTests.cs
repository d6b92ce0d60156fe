using System.Text.Json;
using PerfOps.Cluster.Sharding;
using PerfOps.Comparison.Baselines;

namespace PerfOps.Tests.Formats;

public sealed class K6TagTests
{
    private const string Buyer = "scenario=buyers;group=::pay;name=pay;";

    private static readonly (string Metric, double Value, string Tags)[] Shop =
    [
        .. Request(10, Buyer + "status=200;expected_response=true;size=R&D"),
        .. Request(20, Buyer + "status=200;expected_response=true;size=small"),
        .. Request(60, Buyer + "status=500;expected_response=false;size=R&D"),
        .. Request(1000, "scenario=lookers;name=home;status=200;expected_response=true"),
        ("orders", 2, "size=big"),
        ("orders", 3, "size=big"),
        ("orders", 7, "size=small"),
    ];

    [Theory]
    [InlineData("http_req_duration{scenario:buyers}: avg<31", 30, CheckVerdict.Pass)]
    [InlineData("http_req_duration{scenario:buyers}: p(75)<0.03s", 40, CheckVerdict.Fail)]
    [InlineData("http_req_duration{ scenario: buyers, status: '200' }: max<21", 20, CheckVerdict.Pass)]
    [InlineData("http_req_duration{group:::pay}: med<20", 20, CheckVerdict.Fail)]
    [InlineData("http_req_duration{expected_response:true}: max<100", 1000, CheckVerdict.Fail)]
    [InlineData("http_req_duration{size:R&D}: avg<100", 35, CheckVerdict.Pass)]
    [InlineData("http_req_failed{size:R&D}: rate<0.4", 50, CheckVerdict.Fail)]
    [InlineData("http_req_failed{size:R&D}: rate<60%", 50, CheckVerdict.Pass)]
    [InlineData("http_reqs{name:pay}: count==3", 3, CheckVerdict.Pass)]
    [InlineData("http_reqs{name:pay}: rate>2", 1.5, CheckVerdict.Fail)]
    [InlineData("http_reqs{name:home,status:500}: count==0", 0, CheckVerdict.Pass)]
    [InlineData("orders{size:big}: count>4", 5, CheckVerdict.Pass)]
    public void A_rule_selects_points_by_their_tags_in_either_log_and_in_a_stored_result(
        string rule,
        double figure,
        CheckVerdict verdict
    )
    {
        PerfResult[] results = [Json(Shop), Csv(Shop), ResultFile.Read(ResultFile.Write(Json(Shop)), "saved.json")];

        Assert.All(
            results,
            result =>
            {
                var check = result.Judge(rule).Checks.Single();
                Assert.Equal((figure, verdict), (check.Actual, check.Verdict));
            }
        );
    }

    [Theory]
    [InlineData(
        "http_req_duration{scenario:buyer}: p(95)<500",
        "'buyer' for the tag 'scenario'. Did you mean 'buyers'?"
    )]
    [InlineData("http_req_duration{scenaro:buyers}: p(95)<500", "the tag 'scenaro'. Did you mean 'scenario'?")]
    [InlineData("http_req_duration{scenario:buyers,name:home}: p(95)<500", "all of these tags")]
    [InlineData("http_req_duration{status:404}: p(95)<500", "'404' for the tag 'status'")]
    [InlineData("http_req_durations{name:pay}: p(95)<500", "Did you mean 'http_req_duration'?")]
    [InlineData("http_reqs{name:hom,status:500}: count==0", "'hom' for the tag 'name'")]
    [InlineData("orders{status:500}: count==0", "no point has the tag 'status'")]
    [InlineData("http_req_duration{name:pay}: errors<1%", "no 'errors'")]
    public void A_tag_that_selects_nothing_is_named_and_fails(string rule, string expected) =>
        AssertNotJudged(Json(Shop), rule, expected);

    [Fact]
    public void A_CSV_cannot_tell_a_scripts_rate_from_its_counter() =>
        AssertNotJudged(Csv(Shop), "orders{size:big}: rate>0", "Write avg");

    [Fact]
    public void A_CSV_that_another_program_has_saved_keeps_its_outcomes() =>
        Assert.Equal(
            1,
            Csv(Request(5, "status=500.0;expected_response=FALSE"))
                .Judge("http_reqs{status:500,expected_response:false}: count==0")
                .Checks[0]
                .Actual
        );

    [Fact]
    public void A_baseline_keeps_no_tags() =>
        AssertNotJudged(
            ResultFile.Read(ResultFile.WriteBaseline(Json(Shop)), "b"),
            "http_reqs{name:pay}: count>0",
            "holds no tags"
        );

    [Fact]
    public void Endless_URLs_leave_the_other_names_exact()
    {
        var items = Enumerable.Range(0, 3000).SelectMany(id => Request(5, $"name=http://shop/item/{id}"));

        var result = Json([.. items, .. Shop]);

        Assert.Equal(30, result.Judge("http_req_duration{name:pay}: avg<99").Checks[0].Actual);
        Assert.Equal(1, result.Judge("http_reqs{name:http://shop/item/3}: count>0").Checks[0].Actual);
        AssertNotJudged(result, "http_reqs{name:http://shop/item/2999}: count<9", "tag 'name' is not among those");
        Assert.InRange(result.Data.Runs[0].Tagged.Max(metric => metric.Groups.Count), 20, 30);
    }

    [Fact]
    public void Too_many_combinations_cost_the_tag_with_the_most_values_and_no_point()
    {
        var points = Enumerable
            .Range(0, 30_000)
            .Select(id => ("http_req_duration", 1.0 + (id % 2), $"user={id % 199};shop={id % 151};half={id % 2}"));

        var result = Json([.. points]);

        var counted = result.Judge("http_req_duration{half:1}: count>0", "http_req_duration{half:1,shop:7}: min>1");
        Assert.Equal([15_000, 2], counted.Checks.Select(check => check.Actual));
        AssertNotJudged(result, "http_req_duration{user:1}: max<9", "tag 'user' is not among those");
        Assert.Equal(302, result.Data.Runs[0].Tagged.Single().Groups.Count);
    }

    [Theory]
    [InlineData("password=canary")]
    [InlineData("url=http://shop/cart?who=canary")]
    [InlineData("url=http://me:canary@shop/cart")]
    public void A_value_that_may_be_a_secret_is_not_kept(string tag) =>
        Assert.DoesNotContain("canary", ResultFile.Write(Json(Request(1, "name=cart;" + tag))));

    [Fact]
    public void Merged_logs_are_judged_together()
    {
        PerfResult[] both = [Json(Shop), Csv(Shop)];
        string[] rules = ["http_reqs{name:pay}: count>0", "http_reqs{name:pay}: rate>0"];

        Assert.Equal([6, 1.5], MergedFindings.OfRepeats(both).Judge(rules).Checks.Select(check => check.Actual));
        Assert.Equal([6, 3], Shards.Merge(both).Judge(rules).Checks.Select(check => check.Actual));
    }

    [Fact]
    public void The_same_rule_reads_a_summarys_submetric()
    {
        var result = Imports.Read(
            """{"metrics": {"http_req_duration": {"p(95)": 9}, "http_req_duration{name:pay}": {"p(95)": 70}}}"""
        );

        Assert.Equal(70, result.Judge("http_req_duration{name:pay}: p(95)<50").Checks.Single().Actual);
    }

    private static void AssertNotJudged(PerfResult result, string rule, string expected)
    {
        var judged = result.Judge(rule);

        Assert.Equal((Verdict.Fail, "TagNotJudged"), (judged.Verdict, judged.Checks.Single().Code));
        Assert.Contains(expected, judged.Checks[0].Reason);
    }

    private static (string, double, string)[] Request(double milliseconds, string tags) =>
        [
            ("http_reqs", 1, tags),
            ("http_req_duration", milliseconds, tags),
            ("http_req_failed", tags.Contains("=false") ? 1 : 0, tags),
        ];

    private static Dictionary<string, string> TagsOf(string text) =>
        text.Split(';').Select(tag => tag.Split('=', 2)).ToDictionary(tag => tag[0], tag => tag[1]);

    // The first point comes two seconds before all others.
    private static DateTimeOffset TimeOf(int index) =>
        DateTimeOffset.FromUnixTimeSeconds(1_772_355_600 + (index == 0 ? 0 : 2));

    private static PerfResult Json((string Metric, double Value, string Tags)[] points) =>
        Imports.Read(
            """{"type":"Metric","data":{"name":"orders","type":"counter"},"metric":"orders"}"""
                + string.Concat(
                    points.Select(
                        (point, index) =>
                            "\n"
                            + JsonSerializer.Serialize(
                                new
                                {
                                    metric = point.Metric,
                                    type = "Point",
                                    data = new
                                    {
                                        time = TimeOf(index),
                                        value = point.Value,
                                        tags = TagsOf(point.Tags),
                                    },
                                }
                            )
                    )
                )
        );

    private static PerfResult Csv((string Metric, double Value, string Tags)[] points)
    {
        string[] columns = ["scenario", "group", "name", "status", "expected_response"];
        var rows = points.Select(
            (point, index) =>
            {
                var tags = TagsOf(point.Tags);
                var own = tags.Keys.Except(columns).Select(name => $"{name}={tags[name]}").Append("team=x");
                var cells = string.Join(',', columns.Select(tags.GetValueOrDefault));
                var time = TimeOf(index).ToUnixTimeMilliseconds();
                return $"{point.Metric},{time},{point.Value},{cells},{string.Join('&', own)}\n";
            }
        );
        return Imports.Read(
            $"metric_name,timestamp,metric_value,{string.Join(',', columns)},extra_tags\n{string.Concat(rows)}"
        );
    }
}
