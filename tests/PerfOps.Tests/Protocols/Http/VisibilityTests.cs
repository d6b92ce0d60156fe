using System.Collections.Concurrent;
using System.Text.Json;
using Microsoft.AspNetCore.Http;
using PerfOps.Plans;

namespace PerfOps.Tests.Protocols.Http;

/// <summary>
/// What a user can see of real requests: the transcript, the samples, trace ids and the server's own times.
/// </summary>
[NeedsServer]
public class VisibilityTests
{
    private const string Journey = """
        Scenarios:
          Name: shop
          Feed: [{ user: ann, pw: feed-pw-77 }]
          Steps:
            - { Name: login, Path: /login, Form: { user: '{{user}}', password: '{{pw}}' }, Extract: { t: '$.token', id: '$.id' } }
            - { Name: order, Path: '/order/{{id}}', Headers: { X-Who: '{{t}}' }, Expect: '$.state == done' }
        """;

    private readonly ConcurrentQueue<string> traces = new();

    [Theory]
    [InlineData("Auto")]
    [InlineData("General")]
    public async Task A_transcript_has_each_request_with_what_was_extracted_and_the_value_that_failed(string engine)
    {
        await using var server = await Servers.Kestrel(Answer);

        var rows = await Make.Plan(Journey, $"{{ BaseUri: '{server.Url()}', Engine: {engine}, Users: 50 }}").Debug();

        Assert.Equal(
            ["login POST 302", "login GET 200", "order GET 200"],
            rows.Select(row => $"{row.Step} {row.Method} {row.Status}")
        );
        Assert.Equal(
            ("user=ann&password=***", "sid=***; path=/"),
            (rows[0].RequestBody, rows[0].ResponseHeaders["set-cookie"])
        );
        Assert.Equal(
            ("***", "4242", "Kestrel"),
            (rows[1].Extracted["t"], rows[1].Extracted["id"], rows[1].ResponseHeaders["Server"])
        );
        Assert.Equal((server.Url() + "/order/4242", "sid=***"), (rows[2].Uri, rows[2].RequestHeaders["Cookie"]));
        Assert.Equal([null, null, "Expected $.state == done. It was 'open'."], rows.Select(row => row.Failure));
        Assert.DoesNotMatch("feed-pw|t0ken|c00kie", JsonSerializer.Serialize(rows));
    }

    [Fact]
    public async Task Bodies_are_kept_only_when_asked_for_and_then_with_their_secrets_masked()
    {
        await using var server = await Servers.Kestrel(Answer);
        const string Step = "Path: /refuse, Json: { password: '{{pw}}' }";
        Plan PlanOf(bool keeps, string engine) =>
            Make.Plan(
                $"Scenarios: {{ Feed: [{{ pw: feed-pw-77 }}], Steps: {{ {Step} }} }}",
                $"{{ BaseUri: '{server.Url()}', Engine: {engine}, Users: 1, Iterations: 20, KeepBodies: {keeps} }}"
            );

        var without = await PlanOf(keeps: false, "Auto").Run();
        var results = await EveryPath.Run(engine => PlanOf(keeps: true, engine));

        Assert.All(without.Samples, row =>
            Assert.Equal(("400", "HTTP 400", null), (row.Status, row.Failure, row.ResponseBody))
        );
        Assert.All(results.SelectMany(result => result.Samples), row =>
            Assert.Matches(@"^\*\*\* is too weak\.x{1980,1990}\.\.\.$", row.ResponseBody)
        );
        Assert.InRange(results[0].Samples.Count, 5, 8);
    }

    [Fact]
    public async Task Each_request_has_a_trace_of_its_own_that_the_samples_name_even_after_a_timeout()
    {
        await using var server = await Servers.Kestrel(Answer);
        var plan = Make.Plan(
            "Traceparent: true\nScenarios: { Steps: [{ Path: /order/1 }, { Path: /hang, Timeout: 1s }] }",
            $"{{ BaseUri: '{server.Url()}', Users: 3, Iterations: 3 }}"
        );

        var result = await plan.Run();

        Assert.All(traces, header => Assert.Matches("^00-[0-9a-f]{32}-[0-9a-f]{16}-01$", header));
        Assert.Equal(
            traces.Select(header => header[3..35]).Order(),
            result.Samples.Select(row => row.TraceId).Distinct().Order()
        );
        Assert.Equal(6, traces.Count);
    }

    [Fact]
    public async Task The_times_that_a_server_states_are_metrics()
    {
        await using var server = await Servers.Kestrel(Answer);

        var results = await EveryPath.Run(engine =>
            Make.UrlPlan(
                server.Url() + "/order/1",
                $"{{ Engine: {engine}, Users: 1, Iterations: 2, Thresholds: 'server_db_p95 < 0.05s' }}"
            )
        );

        Assert.All(results, result =>
        {
            Assert.Equal(["server_db", "server_cdn_edge"], result.TotalSummary.CustomNames);
            Assert.Equal((55.5, Verdict.Fail), (result.Metric("server_db"), result.Verdict));
        });
    }

    [Fact]
    public async Task A_password_that_is_a_word_takes_nothing_out_of_a_message()
    {
        using var dead = Servers.DeadPort(out var url);

        var result = await Make.UrlPlan(url, "{ Users: 1, Iterations: 1, Auth: { User: a, Password: refused } }").Run();

        Assert.StartsWith("The target is unreachable: Connection refused.", result.AbortReason);
    }

    private async Task Answer(HttpContext context)
    {
        var response = context.Response;
        traces.Enqueue(context.Request.Headers.TraceParent);
        switch (context.Request.Path.Value)
        {
            case "/login":
                response.Cookies.Append("sid", "c00kie");
                response.Redirect("/home");
                break;
            case "/home":
                await response.WriteAsync("""{"token":"t0ken-1","id":4242}""");
                break;
            case "/refuse":
                response.StatusCode = 400;
                await response.WriteAsync("feed-pw-77 is too weak." + new string('x', 100_000));
                break;
            case "/hang":
                await Task.Delay(30_000, context.RequestAborted);
                break;
            default:
                response.Headers.Append("Server-Timing", "db;desc=\"a, b;dur=9\";dur=53, miss, cdn-edge; DUR=\"1\"");
                response.Headers.Append("Server-Timing", "db;dur=2.5, bad;dur=-1, worse;dur=NaN");
                await response.WriteAsync("""{"state":"open"}""");
                break;
        }
    }
}
