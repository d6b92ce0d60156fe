using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using PerfOps.Plans;

namespace PerfOps.Tests.Protocols.Http;

[NeedsServer]
public class ComputedJourneyTests
{
    private const string Key = "plainkey";

    private const string Soap = """
        <?xml version="1.0"?>
        <s:Envelope xmlns:s="urn:soap"><s:Body><order xmlns="urn:shop" id="7">
          <line sku="a">1.5</line><line sku="b"><![CDATA[2]]></line>
        </order></s:Body></s:Envelope>
        """;

    private readonly ConcurrentQueue<string> log = new();

    [Fact]
    public async Task The_server_verifies_each_signature_of_a_product_that_the_seed_has_picked()
    {
        await using var server = await Servers.Kestrel(Answer);
        const string Steps = """
            { Path: /products, Extract: { ids: '$[*].id' } },
            { Set: { id: '{{pick ids}}', at: '{{epoch}}' } },
            { Path: '/quote/{{id}}?at={{at}}',
              Headers: { X-Signature: "{{base64 (hmac_sha256 env.KEY (join ':' id at))}}" } }
            """;

        var results = await EveryPath.Run(engine =>
            PlanOf(server, Steps, $"Engine: {engine}\nSeed: 5", iterations: 30)
        );

        var picked = log.Where(path => path != "/products").Chunk(30).ToList();
        Assert.Equal((60, 0, 2), (results[0].Total.Count, results[0].Total.Failed, results[0].Series.Count));
        Assert.Equal(["/quote/3", "/quote/5", "/quote/8"], picked[0].Distinct().Order());
        Assert.All(picked, run => Assert.Equal(picked[0], run));
    }

    [Theory]
    [InlineData("{ Set: { a: '{{add b 1}}', b: 2, c: 'x{{a}}' } }, { Path: '/{{c}}' }", "/x3")]
    [InlineData("{ Set: { n: 1 } }, { Set: { n: '{{mul n 2}}' }, Loop: 3 }, { Path: '/{{n}}' }", "/8")]
    [InlineData("{ Set: { list: [a, '{{add 1 1}}'] } }, { Path: '/{{item}}', ForEach: '{{list}}' }", "/a /2")]
    [InlineData("{ Set: { d: \"{{md5 'a'}}\" } }, { Path: '/{{base64url d}}' }", "/DMF1ucDxtqgxw5niaXcmYQ")]
    [InlineData("{ Path: /a }, { Set: { n: 1 } }, { Path: /b, If: 'status == 200' }", "/a /b")]
    [InlineData(
        "{ Path: /products, Extract: { v: '$[*].id' } }, { Set: { v: 1 } }, { Path: '/{{pick v}}' }",
        "/products /1"
    )]
    [InlineData("{ Path: /login, Extract: { v: 'cookie:theme' } }, { Path: '/{{v}}' }", "/login /home /dark")]
    [InlineData("{ Path: /login }, { Path: /b, If: 'cookie:none absent' }", "/login /home /b")]
    [InlineData("{ Path: /soap, Extract: { v: 'xpath://soap:Body/order/@id' } }, { Path: '/{{v}}' }", "/soap /7")]
    [InlineData(
        "{ Path: /soap, Extract: { v: 'xpath://line/@sku' } }, { Path: '/{{item}}', ForEach: '{{v}}' }",
        "/soap /a /b"
    )]
    [InlineData(
        "{ Set: { k: b } }, { Path: /soap, Expect: [\"xpath://line[@sku='{{k}}'] == 2\", 'xpath:sum(//line) > 3'] }",
        "/soap"
    )]
    public async Task Variables_come_from_Set_cookies_and_XML(string steps, string expected)
    {
        await using var server = await Servers.Kestrel(Answer);

        var result = await PlanOf(server, steps).Run();

        Assert.Equal((expected, null), (string.Join(' ', log), result.Causes()));
    }

    [Theory]
    [InlineData("{ Set: { a: '{{b}}', b: '{{a}}' } }, { Path: /a }", "depend on each other")]
    [InlineData("{ Set: { a: 1 }, Retries: 2 }, { Path: /a }", "neither timed out nor retried")]
    [InlineData("{ Set: { a: 1 } }, { Path: /a, Untimed: true }", "is timed")]
    [InlineData("{ Path: /a, Expect: 'xpath://a[ exists' }", "not a condition")]
    [InlineData("{ Path: /a, Extract: { v: \"xpath:document('other.xml')\" } }", "not XPath 1.0")]
    [InlineData("{ Sse: /a, Events: 1, Extract: { v: 'cookie:a' } }", "has no cookies")]
    public void A_step_that_cannot_mean_what_it_says_is_refused(string steps, string expected) =>
        Assert.Contains(
            expected,
            Make.Refusal(() => Make.Plan($"BaseUri: http://127.0.0.1\nScenarios: {{ Steps: [{steps}] }}"))
        );

    [Theory]
    [InlineData("/entity", "The body is not XML")]
    [InlineData("/products", "The body is not XML")]
    [InlineData("/doctype", null)]
    public async Task XPath_fetches_nothing_that_a_reply_names(string path, string cause)
    {
        await using var server = await Servers.Kestrel(Answer);

        var result = await PlanOf(server, $"{{ Path: {path}, Expect: 'xpath:/a exists' }}").Run();

        Assert.Equal((path, cause), (string.Join(' ', log), result.Causes()));
    }

    [Fact]
    public async Task An_untimed_step_is_sent_and_is_in_no_figure()
    {
        await using var server = await Servers.Kestrel(Answer);
        var alone = await PlanOf(server, "{ Path: /a }", iterations: 5).Run();
        const string Steps = "{ Untimed: true, Steps: { Path: /products, Until: 'status == 200' } }, { Path: /a }";

        var results = await EveryPath.Run(engine => PlanOf(server, Steps, $"Engine: {engine}", iterations: 5));

        Assert.Equal(5 * EveryPath.Count, log.Count(path => path == "/products"));
        Assert.Equal((5, 0), (results[0].Total.Count, results[0].Total.BytesReceived));
        Assert.Equal(
            alone.Data.Runs[0].Series.Single().Fingerprint,
            results[0].Data.Runs[0].Series.Single().Fingerprint
        );
    }

    [Theory]
    [InlineData("{ Path: /broken, Untimed: true }, { Path: /a }", 0, "Not sent, since 'broken' failed: HTTP 500")]
    [InlineData(
        "{ Name: broken, Set: { n: '{{div 1 (sub user_number 1)}}' } }, { Path: /a }",
        0,
        "Not sent, since 'broken' failed: The divisor of div is zero"
    )]
    [InlineData("{ Path: /broken, Untimed: true, OnFailure: Continue }, { Path: /a }", 3, null)]
    [InlineData("{ Path: /a }, { Path: /broken, Untimed: true }", 3, null)]
    public async Task The_failure_of_an_untimed_step_warns_and_fails_the_request_that_it_prevents(
        string steps,
        int ok,
        string cause
    )
    {
        await using var server = await Servers.Kestrel(Answer);

        var result = await PlanOf(server, steps, iterations: 3).Run();

        Assert.Equal((3, ok, cause), (result.Total.Count, result.Total.Ok, result.Causes()));
        Assert.Equal(0, result.Data.Runs[0].Iterations.Succeeded);
        Assert.Contains(result.Warnings, warning => warning.Contains("The untimed step 's/broken' failed 3 times"));
    }

    [Theory]
    [InlineData("{ Path: /broken }, { Path: /a }, { Path: /b, Always: true }, { Path: /c }", "/broken /b")]
    [InlineData("{ Path: /a, Always: true }, { Path: /b }", "/a /b")]
    [InlineData(
        "{ Path: /broken }, { Name: again, Path: /broken, Always: true }, { Path: /b, Always: true }",
        "/broken /broken /b"
    )]
    [InlineData(
        "{ Loop: 2, Steps: [{ Path: /broken }, { Path: /a, Always: true }] }, { Path: /b, Always: true, Loop: 2 }",
        "/broken /a /b /b"
    )]
    [InlineData(
        "{ Path: /broken, Extract: { id: $.id } }, { Path: '/{{id}}', Always: true, If: '{{id}} exists' }",
        "/broken"
    )]
    [InlineData("{ Path: /hang, Timeout: 1s }, { Path: /b, Always: true }", "/hang /b")]
    public async Task A_step_that_always_runs_follows_a_failure(string steps, string expected)
    {
        await using var server = await Servers.Kestrel(Answer);

        await PlanOf(server, steps).Run();

        Assert.Equal(expected.Split(' ').Order(), log.Order());
    }

    [Fact]
    public async Task An_abort_leaves_out_a_step_that_always_runs()
    {
        await using var server = await Servers.Kestrel(Answer);

        await PlanOf(server, "{ Path: /broken }, { Path: /b, Always: true }", "MaxFailures: 1").Run();

        Assert.Equal(["/broken"], log);
    }

    [Theory]
    [InlineData("Path: /soap, Expect: 'xpath://line/@sku == c'", "It was 'a', 'b'.")]
    [InlineData("Path: /account, Expect: '$.user == 1'", """It was {"name":"ann","password":"***"}.""")]
    [InlineData("Path: /account, Expect: '$.note == 1'", "It was 'set to ***'.")]
    [InlineData("Path: '/a?q=private', Expect: 'url matches b$'", "/a'.")]
    [InlineData("Path: /login, Expect: 'cookie:visit == 1'", "It was ***.")]
    [InlineData("Path: /echo, Body: 'got {{hmac_sha256 env.KEY uuid}}', ExpectBody: other", "It was 'got ***'.")]
    public async Task A_failed_check_keeps_a_masked_sample(string step, string expected)
    {
        await using var server = await Servers.Kestrel(Answer);

        var result = await PlanOf(server, $"{{ {step} }}").Run();

        Assert.EndsWith(expected, result.Errors.Single().Example);
    }

    [Theory]
    [InlineData("{{hex env.API_TOKEN}}")]
    [InlineData("{{base64 (join ':' user_number password)}}")]
    [InlineData("{{upper copy}}")]
    [InlineData("{{early}}")]
    [InlineData("{{hmac_sha256 env.KEY iteration_number}}")]
    public async Task What_is_computed_from_a_secret_is_in_no_result_and_no_transcript(string placeholder)
    {
        var sent = new ConcurrentBag<string>();
        await using var server = await Servers.Kestrel(context =>
        {
            sent.Add(context.Request.Headers["X-Plain"]);
            return context.Response.WriteAsync($"got {context.Request.Headers["X-Plain"]}");
        });
        var plan = Make.Plan(
            $$$"""
            BaseUri: {{{server.Url()}}}
            Users: 1
            Iterations: 1
            KeepBodies: true
            Setup: { Set: { early: '{{sha256 (concat env.API_TOKEN user_number)}}' } }
            Scenarios:
              Feed: [{ password: hunter }]
              Steps:
                - Set: { copy: '{{password}}' }
                - Set: { value: "{{{placeholder}}}" }
                - { Path: /, Headers: { X-Plain: '{{value}}' }, ExpectBody: other }
            """,
            environment: new() { ["KEY"] = Key, ["API_TOKEN"] = "opensesame" }
        );

        var shown = JsonSerializer.Serialize((await plan.Run()).Data) + JsonSerializer.Serialize(await plan.Debug());

        Assert.Contains("got ***", shown);
        Assert.Equal(2, sent.Count);
        Assert.All(sent, value => Assert.DoesNotContain(value.TrimEnd('='), shown));
    }

    [Fact]
    public async Task A_transcript_shows_what_Set_has_set_and_the_untimed_requests()
    {
        await using var server = await Servers.Kestrel(Answer);

        var rows = await PlanOf(server, "{ Set: { n: '{{add 1 2}}' } }, { Path: /a, Untimed: true }, { Path: /b }")
            .Debug();

        Assert.Equal(["set n", "a", "b"], rows.Select(row => row.Step));
        Assert.Equal("3", rows[0].Extracted["n"]);
    }

    private static Plan PlanOf(WebApplication server, string steps, string more = "", int iterations = 1) =>
        Make.Plan(
            $"BaseUri: {server.Url()}\nUsers: 1\nIterations: {iterations}\n{more}\n"
                + $"Scenarios: {{ Name: s, Steps: [{steps.ReplaceLineEndings(" ")}] }}",
            environment: new() { ["KEY"] = Key }
        );

    private Task Answer(HttpContext context)
    {
        var (request, response) = (context.Request, context.Response);
        var path = request.Path.Value;
        log.Enqueue(path);
        if (path.StartsWith("/quote/", StringComparison.Ordinal))
        {
            var message = Encoding.UTF8.GetBytes($"{path["/quote/".Length..]}:{request.Query["at"]}");
            var signature = Convert.ToBase64String(HMACSHA256.HashData(Encoding.UTF8.GetBytes(Key), message));
            response.StatusCode = request.Headers["X-Signature"] == signature ? 200 : 403;
        }

        switch (path)
        {
            case "/login":
                response.Headers.SetCookie = new(["theme=dark; Path=/prefs", "visit=a1b2c3d4e5f6a7b8c9d0"]);
                response.Redirect("/home");
                break;
            case "/broken":
                response.StatusCode = 500;
                break;
            case "/hang":
                return Task.Delay(Timeout.Infinite, context.RequestAborted);
            case "/echo":
                return request.Body.CopyToAsync(response.Body);
        }

        return response.WriteAsync(
            path switch
            {
                "/products" => """[{"id":3},{"id":5},{"id":8}]""",
                "/account" => """{"user":{"name":"ann","password":"swordfish"},"note":"set to swordfish"}""",
                "/soap" => Soap,
                "/entity" => $"""<!DOCTYPE a [<!ENTITY e SYSTEM "http://{request.Host}/fetched">]><a>&e;</a>""",
                "/doctype" => $"""<!DOCTYPE a SYSTEM "http://{request.Host}/fetched"><a/>""",
                _ => "",
            }
        );
    }
}
