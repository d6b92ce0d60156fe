using System.Collections.Concurrent;
using Microsoft.AspNetCore.Http;

namespace PerfOps.Tests.Protocols.Http;

/// <summary>What a plan states is sent on every path, or refused before any traffic.</summary>
[NeedsServer]
public class StatedRequestTests
{
    private readonly ConcurrentQueue<string> seen = new();

    [Theory]
    [InlineData("Content-Type", "application/json")]
    [InlineData("Content-Language", "de")]
    [InlineData("Content-Length", "0")]
    [InlineData("Host", "shop.example")]
    [InlineData("Connection", "close")]
    [InlineData("Accept", "not / a type;;")]
    public async Task A_header_is_sent_also_without_a_body(string name, string value)
    {
        await using var server = await Servers.Kestrel(http => Note(http.Request.Headers[name]));

        await Run(server.Url(), $"{{ Path: /, Headers: {{ {name}: '{value}' }} }}");

        Assert.Equal(Enumerable.Repeat(value, EveryPath.Count), seen);
    }

    [Theory]
    [InlineData("Form: { '{{k}}': v }")]
    [InlineData("Multipart: { '{{k}}': v }")]
    [InlineData("Multipart: { b: v }, ContentType: multipart/form-data")]
    [InlineData("Multipart: { b: v }, Headers: { content-type: 'multipart/form-data; boundary=\"Mine\"' }")]
    public async Task A_form_can_be_read_whatever_type_the_plan_states(string body)
    {
        await using var server = await Servers.Kestrel(async http =>
            seen.Enqueue((await http.Request.ReadFormAsync())["b"])
        );

        await Run(server.Url(), $"{{ Path: /, {body} }}", "Headers: { Content-Type: application/json }");

        Assert.Equal(Enumerable.Repeat("v", EveryPath.Count), seen);
    }

    [Theory]
    [InlineData("", "Body: abc, Headers: { Content-Length: 4 }", "the body has 3 bytes")]
    [InlineData("", "Body: '{{uuid}}', Headers: { Content-Length: 36 }", "not the same in every request")]
    [InlineData("", "Multipart: { a: b }, ContentType: application/json", "no server could read")]
    [InlineData("", "Body: a, ContentType: 'text/plain; charset=klingon'", "unknown charset 'klingon'")]
    [InlineData("", "Body: €, ContentType: 'text/plain; charset=iso-8859-1'", "iso-8859-1 does not have")]
    [InlineData("", "Extract: { a: 'header:{{name}}' }", "only {{env.NAME}} can be filled in here")]
    [InlineData("HttpVersion: 2", "Headers: { Connection: close }", "HTTP/2 cannot carry this header")]
    public void What_cannot_be_sent_as_stated_is_refused(string plan, string step, string expected) =>
        Assert.Contains(expected, Make.Refusal(() => Make.UrlPlan("http://127.0.0.1/", $"{{ {plan} }}", step)));

    [Theory]
    [InlineData("""'$.items[?(@.k=="{{k}}")].id'""", "2")]
    [InlineData("""'$.items[?(@.k==''{{quote}}'')].id'""", "3")]
    [InlineData("""'$.items[?(@.k=="{{quote}}")].id'""", "3")]
    [InlineData("'$.items[{{one}}].id'", "2")]
    [InlineData("'$.{{k}}'", "5")]
    [InlineData(@"'regex:(\d),""k"":""{{k}}'", "2")]
    public async Task A_placeholder_in_a_selector_is_filled_in_as_one_value(string selector, string expected)
    {
        const string Json = """{"items":[{"id":1,"k":"a"},{"id":2,"k":"b"},{"id":3,"k":"'\""}],"b":5}""";
        await using var server = await Servers.Kestrel(http =>
            http.Request.Path == "/" ? http.Response.WriteAsync(Json) : Note(http.Request.Path.Value[1..])
        );

        await Run(server.Url(), $"{{ Path: /, Extract: {{ id: {selector} }} }}, {{ Path: '/{{{{id}}}}' }}");

        Assert.Equal(Enumerable.Repeat(expected, EveryPath.Count), seen);
    }

    [Theory]
    [InlineData("/api/orders/7", "{{link}}", "/api/orders/7")]
    [InlineData("7", "{{link}}", "/api/shop/7")]
    [InlineData("../cart", "{{link}}", "/api/cart")]
    [InlineData("?page=2", "{{link}}", "/api/shop/orders?page=2")]
    [InlineData("/api/orders/7", "{{link}}/lines", "/api/orders/7/lines")]
    [InlineData("7", "{{link}}/lines", "/api/7/lines")]
    [InlineData("unused", "{{fed}}", "/api/fed")]
    public async Task A_link_resolves_against_its_reply_and_a_fed_path_against_the_base(
        string link,
        string path,
        string expected
    )
    {
        await using var server = await Servers.Kestrel(http =>
            http.Request.Method == "POST"
                ? http.Response.WriteAsJsonAsync(new { link })
                : Note(http.Request.Path.Value + http.Request.QueryString.Value)
        );

        await Run(
            server.Url() + "/api",
            $"{{ Path: /shop/orders, Method: POST, Extract: {{ link: $.link }} }}, {{ Path: '{path}' }}"
        );

        Assert.Equal(Enumerable.Repeat(expected, EveryPath.Count), seen);
    }

    [Fact]
    public async Task A_link_to_another_origin_gets_the_steps_headers_and_not_the_plans()
    {
        await using var other = await Servers.Kestrel(http =>
            Note($"{http.Request.Headers["X-Step"]}|{http.Request.Headers["X-Plan"]}")
        );
        await using var server = await Servers.Kestrel(http => http.Response.WriteAsJsonAsync(new[] { other.Url() }));

        await Run(
            server.Url(),
            "{ Path: /, Extract: { link: '$[0]' } }, { Path: '{{link}}', Headers: { X-Step: own } }",
            "Headers: { X-Plan: secret }"
        );

        Assert.Equal(Enumerable.Repeat("own|", EveryPath.Count), seen);
    }

    private static Task<List<PerfResult>> Run(string baseUri, string steps, string more = "") =>
        EveryPath.Run(engine =>
            Make.Plan(
                $$"""
                {{more}}
                Scenarios:
                  Name: journey
                  Feed: [{ k: b, quote: '''"', one: '1', fed: /fed }]
                  Steps: [{{steps}}]
                """,
                $"{{ BaseUri: '{baseUri}', Iterations: 1, Engine: {engine} }}"
            )
        );

    private Task Note(string text)
    {
        seen.Enqueue(text);
        return Task.CompletedTask;
    }
}
