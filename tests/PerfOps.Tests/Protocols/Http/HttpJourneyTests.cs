using System.Collections.Concurrent;
using System.IO.Compression;
using Microsoft.AspNetCore.Http;

namespace PerfOps.Tests.Protocols.Http;

[NeedsServer]
public sealed class HttpJourneyTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task In_a_login_then_cart_journey_the_server_sees_each_users_own_token_and_cookie()
    {
        var carts = new ConcurrentBag<(string Owner, string Token, string Cookie)>();
        await using var server = await Servers.Kestrel(async http =>
        {
            if (http.Request.Path == "/login")
            {
                var user = (await http.Request.ReadFromJsonAsync<Dictionary<string, string>>())["user"];
                http.Response.Cookies.Append("sid", user);
                await http.Response.WriteAsJsonAsync(new { token = "token-of-" + user });
                return;
            }

            carts.Add((http.Request.Query["of"], http.Request.Headers.Authorization, http.Request.Cookies["sid"]));
        });
        folder.Write("users.csv", "user\n" + string.Concat(Enumerable.Range(1, 20).Select(number => $"u{number}\n")));

        var result = await Make.Plan(
                """
                Users: 8
                Iterations: 200
                Auth: { Bearer: '{{token}}' }
                Scenarios:
                  Name: shop
                  Feed: ./users.csv
                  Steps:
                  - { Name: login, Path: /login, Json: { user: '{{user}}' }, Extract: { token: $.token } }
                  - { Name: cart, Path: '/cart?of={{user}}' }
                """,
                $"BaseUri: {server.Url()}",
                folder: folder.Root
            )
            .Run();

        Assert.All(carts, cart =>
            Assert.Equal(("Bearer token-of-" + cart.Owner, cart.Owner), (cart.Token, cart.Cookie))
        );
        Assert.Equal(Enumerable.Repeat(10, 20), carts.CountBy(cart => cart.Owner).Select(group => group.Value));
        Assert.Equal((400, 200), (result.Total.Ok, result.Iterations[0].Ok));
        Assert.DoesNotContain("token-of", ResultFile.Write(result));
    }

    [Theory]
    [InlineData("Users: 1", "- 1 2")]
    [InlineData("Rate: 20", "- - -")]
    public async Task A_user_keeps_its_cookies_and_an_arrival_is_a_new_visitor(string load, string expected)
    {
        var seen = new ConcurrentQueue<string>();
        await using var server = await Servers.Kestrel(http =>
            Task.Run(() =>
            {
                seen.Enqueue(http.Request.Cookies["visit"] ?? "-");
                http.Response.Cookies.Append("visit", $"{seen.Count}");
            })
        );

        await Make.UrlPlan(server.Url(), $"{load}\nIterations: 3").Run();

        Assert.Equal(expected, string.Join(' ', seen));
    }

    [Theory]
    [InlineData("Extract: { v: '$.items[?@.ok==true].id' }", null, "/next/8")]
    [InlineData("Extract: { v: 'regex:name\":\"(\\w+)' }", null, "/next/ann")]
    [InlineData("Extract: { v: 'header:X-Id' }", null, "/next/h1")]
    [InlineData("Extract: { v: $.absent }", "Nothing to extract for 'v'", null)]
    [InlineData(
        "ExpectJson: { $.name: ann, '$.items[0].id': '7', '$.items[1]': { ok: true, id: 8 } }",
        "No value for {{v}}",
        null
    )]
    [InlineData("ExpectJson: { '$.items[*].ok': true }", "Unexpected $.items[*].ok", null)]
    [InlineData("ExpectJson: { $.absent: null }", "Unexpected $.absent", null)]
    [InlineData("ExpectBody: [ann, 'regex:id\":\\d'], Extract: { v: $.name }", null, "/next/ann")]
    [InlineData("ExpectBody: bob", "Unexpected body", null)]
    public async Task A_compressed_answer_is_checked_and_its_values_reach_the_next_step(
        string probes,
        string cause,
        string next
    )
    {
        string asked = null;
        await using var server = await Servers.Kestrel(async http =>
        {
            asked = http.Request.Path == "/first" ? null : http.Request.Path.Value;
            (http.Response.Headers["X-Id"], http.Response.Headers.ContentEncoding) = ("h1", "gzip");
            await using var gzip = new GZipStream(http.Response.Body, CompressionLevel.Fastest);
            await gzip.WriteAsync("""{"name":"ann","items":[{"id":7,"ok":false},{"id":8,"ok":true}]}"""u8.ToArray());
        });

        var result = await Make.Plan(
                "Iterations: 1\nScenarios: { Steps: [{ Path: /first, " + probes + " }, { Path: '/next/{{v}}' }] }",
                $"BaseUri: {server.Url()}"
            )
            .Run();

        Assert.Equal((cause, next), (result.Errors.SingleOrDefault()?.Cause, asked));
    }

    [Fact]
    public async Task Multipart_and_file_bodies_arrive_byte_for_byte()
    {
        byte[] bytes = [0, 255, 13, 10, 45, 45, 123, 123];
        File.WriteAllBytes(folder.Path("a.png"), bytes);
        var seen = new ConcurrentQueue<string>();
        await using var server = await Servers.Kestrel(async http =>
        {
            var form = http.Request.HasFormContentType ? await http.Request.ReadFormAsync() : null;
            using var copy = new MemoryStream();
            await (form?.Files["photo"].OpenReadStream() ?? http.Request.Body).CopyToAsync(copy);
            seen.Enqueue(
                $"{form?["title"]} {form?.Files["photo"].FileName} {form?.Files["photo"].ContentType ?? http.Request.ContentType} {copy.ToArray().SequenceEqual(bytes)}"
            );
        });

        await Make.Plan(
                "Iterations: 1\nScenarios: { Steps: [{ Path: /a, Multipart: { title: 'é {{user_number}}', photo: { File: a.png } } }, { Path: /b, File: a.png }] }",
                $"BaseUri: {server.Url()}",
                folder: folder.Root
            )
            .Run();

        Assert.Equal(["é 1 a.png image/png True", "  image/png True"], seen);
    }

    [Fact]
    public async Task Opening_a_connection_is_timed_once_and_the_other_phases_for_each_request()
    {
        await using var server = await Servers.Kestrel(http => http.Response.WriteAsync("ok"), tls: true);

        var result = await Make.UrlPlan(
                server.Url().Replace("127.0.0.1", "localhost"),
                "{ Iterations: 5, SkipCertificateCheck: true }"
            )
            .Run();

        var phases = DistributionNames.Phases.Select(result.TotalSummary.Distribution).ToList();
        Assert.Equal([1, 1, 1, 5, 5], phases.Select(phase => phase.Count));
        Assert.Equal(1, phases.Sum(phase => phase.Sum) / result.TotalSummary.Distribution("service").Sum, 0.01);
    }
}
