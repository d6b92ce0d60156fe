using System.Collections.Concurrent;
using System.Globalization;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using PerfOps.Plans;

namespace PerfOps.Tests.Protocols.Http;

/// <summary>Conditions and flow on real replies, with the server's own log of what it was asked.</summary>
[NeedsServer]
public class HttpFlowTests
{
    private readonly ConcurrentQueue<string> log = new();

    [Theory]
    [InlineData("Path: /order, Expect: ['$.total > 5', '$.errors absent']", null, null)]
    [InlineData("Path: /order, Expect: '$.total > 50'", "Expected $.total > 50", "It was 12.")]
    [InlineData("Path: /order, Expect: '$.state == done'", "Expected $.state == done", "It was 'open'.")]
    [InlineData("Path: /order, Expect: '$.pin == 1234'", "Expected $.pin == ***", null)]
    [InlineData("Path: /order, Expect: 'header:ETag exists'", "Expected header:ETag exists", "It was absent.")]
    [InlineData("Path: /shop/page, Expect: '$.errors absent'", "The body is not JSON", null)]
    [InlineData("Path: /status/404, Expect: 'status == 404'", null, null)]
    [InlineData("Path: /status/404, Expect: 'status < 300'", "Expected status < 300", "It was 404.")]
    [InlineData("Path: /status/404, Expect: 'body not contains x'", "HTTP 404", null)]
    [InlineData("Path: /status/500, Expect: 'status != 404'", "HTTP 500", null)]
    [InlineData("Path: /status/503, Expect: 'status == 503'", null, null)]
    [InlineData("Path: /moved, Expect: ['status == 302', 'header:Location == /order']", null, null)]
    [InlineData("Path: /moved, Expect: ['status == 200', 'url matches /order$']", null, null)]
    public async Task Both_clients_judge_a_reply_alike(string step, string cause, string example)
    {
        await using var server = await Servers.Kestrel(Answer);

        var results = await EveryPath.Run(engine => PlanOf(server, $"{{ {step} }}", engine));

        var error = results[0].Errors.SingleOrDefault();
        Assert.Equal((cause, example), (error?.Cause, error?.Example));
    }

    [Theory]
    [InlineData("'$.lines[*].id'", "ForEach: '{{v}}', Path: '/got/{{item}}'", "/got/4 /got/6")]
    [InlineData("'$.lines'", "ForEach: '{{v}}', As: line, Path: '/got/{{line.id}}'", "/got/4 /got/6")]
    [InlineData("'regex:id\":(\\d)'", "ForEach: '{{v}}', Path: '/got/{{item}}'", "/got/4 /got/6")]
    [InlineData("'$.none[*].id'", "ForEach: '{{v}}', Path: '/got/{{item}}'", "")]
    [InlineData("'$.lines[*].id'", "Path: '/got/{{v}}'", "/got/4")]
    [InlineData("'$.lines[*].id'", "Path: '/got/{{v[1]}}/{{v.length}}'", "/got/6/2")]
    [InlineData("'$.lines[*].id'", "Path: /got, Json: { ids: '{{v:json}}' }", "/got{\"ids\":[4,6]}")]
    [InlineData("'$.total'", "If: ['$.state == open', 'status == 200', '{{v}} == 12'], Path: /got", "/got")]
    [InlineData("'$.total'", "If: 'header:Content-Type contains html', Path: /got", "")]
    public async Task What_a_reply_held_decides_the_next_requests(string selector, string next, string expected)
    {
        await using var server = await Servers.Kestrel(Answer);

        var result = await PlanOf(server, $"[{{ Path: /order, Extract: {{ v: {selector} }} }}, {{ {next} }}]").Run();

        Assert.Equal(expected, string.Join(' ', log.Skip(1)));
        Assert.Equal((log.Count, 0), (result.Total.Count, result.Total.Failed));
    }

    [Fact]
    public async Task A_form_and_the_links_of_a_page_are_taken_as_a_browser_takes_them()
    {
        await using var server = await Servers.Kestrel(Answer);
        const string Steps = """
            - { Path: /shop/page, Extract: { csrf: 'css:input[name=csrf]@value', e: 'css:#e', links: 'css:a@href' } }
                - { Path: /got, Form: { csrf: '{{csrf}}', e: '{{e}}' } }
                - { ForEach: '{{links}}', As: link, Path: '{{link}}' }
            """;

        await PlanOf(server, "\n    " + Steps).Run();

        Assert.Equal(["/shop/page", "/gotcsrf=a%26b&e=", "/shop/one", "/two"], log);
    }

    [Theory]
    [InlineData("/job/202", "'$.state == done'", 0)]
    [InlineData("/job/202", "'{{state}} == done', Extract: { state: '$.state' }", 0)]
    [InlineData("/job/404", "'status == 200'", 0)]
    [InlineData("/job/503", "'status == 200'", 2)]
    public async Task A_job_is_polled_until_it_is_done(string path, string until, int failedPolls)
    {
        await using var server = await Servers.Kestrel(Answer);

        var result = await PlanOf(server, $"{{ Path: {path}, Interval: 1ms, Expect: '$.n == 3', Until: {until} }}")
            .Run();

        Assert.Equal((3, 3, failedPolls), (log.Count, result.Total.Count, result.Total.Failed));
        Assert.Equal(("s (wait)", 1), (result.Series[1].Name, result.Series[1].Ok));
    }

    [Theory]
    [InlineData("0", 3)]
    [InlineData("3600", 1)]
    [InlineData("Fri, 01 Jan 2100 00:00:00 GMT", 1)]
    [InlineData("soon", 3)]
    public async Task A_server_that_asks_for_a_longer_rest_than_the_plan_allows_is_not_asked_again(
        string after,
        int tries
    )
    {
        await using var server = await Servers.Kestrel(context =>
        {
            context.Response.StatusCode = 429;
            context.Response.Headers.RetryAfter = after;
            return Task.CompletedTask;
        });

        var results = await EveryPath.Run(engine => PlanOf(server, "{ Path: /, Retries: 2 }", engine));

        Assert.Equal(tries, results[0].Total.Failed);
    }

    private static Plan PlanOf(WebApplication server, string steps, string engine = "Auto") =>
        Make.Plan(
            $"BaseUri: {server.Url()}\nEngine: {engine}\nUsers: 1\nIterations: 1\nScenarios:\n  Name: s\n  Steps: {steps}"
        );

    private async Task Answer(HttpContext context)
    {
        using var body = new StreamReader(context.Request.Body);
        log.Enqueue(context.Request.Path + await body.ReadToEndAsync());
        var response = context.Response;
        switch (context.Request.Path.Value.Split('/')[1..])
        {
            case ["order"]:
                await response.WriteAsync(
                    """{"total":12,"state":"open","pin":9876,"none":[],"lines":[{"id":4},{"id":6}]}"""
                );
                break;
            case ["shop", "page"]:
                response.ContentType = "text/html";
                await response.WriteAsync(
                    "<input name=csrf value='a&amp;b'><input id=e><a href=one></a><a href=../two>"
                );
                break;
            case ["moved"]:
                response.Redirect("/order");
                break;
            case ["job", _] when log.Count == 3:
                await response.WriteAsync("""{"state":"done","n":3}""");
                break;
            case ["status" or "job", var code]:
                response.StatusCode = int.Parse(code, CultureInfo.InvariantCulture);
                break;
        }
    }
}
