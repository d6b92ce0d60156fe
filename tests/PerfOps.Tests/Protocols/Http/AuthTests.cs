using System.Collections.Concurrent;
using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.Http;
using PerfOps.Plans;
using PerfOps.Protocols.Http.Client;

namespace PerfOps.Tests.Protocols.Http;

[NeedsServer]
public sealed class AuthTests : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly ConcurrentQueue<string> seen = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("Auth: { Bearer: abc }", "Bearer abc")]
    [InlineData("Auth: { User: ann, Password: 'é:1' }", "Basic YW5uOsOpOjE=")]
    [InlineData("Auth: { TokenUri: 'BASE/token', ClientId: id, ClientSecret: s }", "Bearer granted")]
    public async Task Credentials_reach_the_target_and_do_not_follow_it_to_another_origin(string auth, string header)
    {
        await using var other = await Servers.Kestrel(http =>
            Task.Run(() => seen.Enqueue($"{http.Request.Headers.Authorization}{http.Request.Headers.Cookie}"))
        );
        await using var server = await Servers.Kestrel(http =>
            http.Request.Path == "/token"
                ? http.Response.WriteAsync("""{"access_token":"granted"}""")
                : Task.Run(() =>
                {
                    seen.Enqueue(http.Request.Headers.Authorization);
                    http.Response.Cookies.Append("sid", "1");
                    http.Response.Redirect(other.Url());
                })
        );

        await Make.UrlPlan(server.Url(), $"Iterations: 1\n{auth.Replace("BASE", server.Url())}").Run();

        Assert.Equal([header, ""], seen);
    }

    [Fact]
    public async Task Credentials_do_not_go_to_another_origin_that_an_answer_names()
    {
        await using var other = await Servers.Kestrel(http =>
            Task.Run(() => seen.Enqueue($"{http.Request.Headers.Authorization}"))
        );
        await using var server = await Servers.Kestrel(http =>
            http.Response.WriteAsJsonAsync(new { next = other.Url() + "/page" })
        );

        await Make.Plan(
                "Iterations: 1\nAuth: { Bearer: abc }\nScenarios: { Steps: [{ Path: /, Extract: { next: $.next } }, { Path: '{{next}}' }] }",
                $"BaseUri: {server.Url()}"
            )
            .Run();

        Assert.Equal([""], seen);
    }

    [Fact]
    public async Task One_token_serves_all_users_and_the_next_is_fetched_before_it_expires()
    {
        await using var provider = await Servers.Kestrel(async http =>
        {
            var form = await http.Request.ReadFormAsync();
            seen.Enqueue($"{form["grant_type"]} {form["scope"]} {http.Request.Headers.Authorization}");
            await http.Response.WriteAsync($$"""{"access_token":"t{{seen.Count}}","expires_in":"100"}""");
        });
        var clock = new Simulation();
        using var transport = new HttpTransport(new ConnectionSettings());
        var tokens = new TokenSource(
            new OAuthClient
            {
                TokenUri = new Uri(provider.Url()),
                Id = "a",
                Secret = "b",
                Scope = "read",
            },
            transport.FetchAsync,
            clock
        );
        async Task<string> Get() => (await tokens.GetAsync(default)).Token;

        Assert.Equal(["t1"], (await Task.WhenAll(Enumerable.Range(0, 50).Select(_ => Get()))).Distinct());
        clock.Freeze(TimeSpan.FromSeconds(80));
        Assert.Equal("t1", await Get());
        clock.Freeze(TimeSpan.FromSeconds(20));
        Assert.Equal("t2", await Get());
        tokens.Reject("t2");
        Assert.Equal("t3", await Get());
        Assert.Equal(Enumerable.Repeat("client_credentials read Basic YTpi", 3), seen);
    }

    [Theory]
    [InlineData("right", null)]
    [InlineData("CANARY", "answered HTTP 401 (invalid_client) with no token.")]
    public async Task A_provider_that_wants_the_secret_in_the_body_gets_it_and_a_refusal_stops_the_run(
        string secret,
        string reason
    )
    {
        await using var server = await Servers.Kestrel(async http =>
        {
            var isGranted =
                http.Request.Path != "/token" || (await http.Request.ReadFormAsync())["client_secret"] == "right";
            http.Response.StatusCode = isGranted ? 200 : 401;
            await http.Response.WriteAsync(
                isGranted ? """{"access_token":"t"}""" : """{"error":"invalid_client","error_description":"CANARY"}"""
            );
        });

        var result = await Make.UrlPlan(
                server.Url(),
                $"Iterations: 2\nAuth: {{ TokenUri: '{server.Url()}/token', ClientId: a, ClientSecret: {secret} }}"
            )
            .Run();

        Assert.EndsWith(reason ?? "", result.AbortReason ?? "");
        Assert.Equal(reason is null ? 2 : 0, result.Total.Count);
        Assert.DoesNotContain("CANARY", ResultFile.Write(result));
    }

    [Theory]
    [InlineData("{ File: me.pfx, Password: pw }")]
    [InlineData("{ File: me.crt, KeyFile: me.key }")]
    public async Task A_client_certificate_is_shown_to_the_target_alone(string certificate)
    {
        using var mine = Servers.SelfSigned("CN=ann");
        File.WriteAllBytes(folder.Path("me.pfx"), mine.Export(X509ContentType.Pkcs12, "pw"));
        folder.Write("me.crt", mine.ExportCertificatePem());
        folder.Write("me.key", mine.GetRSAPrivateKey().ExportPkcs8PrivateKeyPem());
        void Note(HttpContext http) => seen.Enqueue(http.Connection.ClientCertificate?.Subject ?? "none");
        await using var other = await Servers.Kestrel(
            http => Task.Run(() => Note(http)),
            tls: true,
            wantsCertificate: true
        );
        await using var server = await Servers.Kestrel(
            http =>
                Task.Run(() =>
                {
                    Note(http);
                    http.Response.Redirect(other.Url());
                }),
            tls: true,
            wantsCertificate: true
        );

        await Make.Plan(
                $"Iterations: 1\nSkipCertificateCheck: true\nCertificate: {certificate}\nScenarios: {{ Steps: {{ Path: '{server.Url()}' }} }}",
                folder: folder.Root
            )
            .Run();

        Assert.Equal(["CN=ann", "none"], seen);
    }

    [Fact]
    public async Task Requests_go_through_a_proxy_that_asks_for_a_password()
    {
        using var port = Servers.DeadPort(out var target);
        await using var proxy = await Servers.Kestrel(http =>
            Task.Run(() =>
            {
                seen.Enqueue($"http://{http.Request.Host}{http.Request.Path}");
                (http.Response.StatusCode, http.Response.Headers.ProxyAuthenticate) = (
                    http.Request.Headers.ProxyAuthorization == "Basic YTpi" ? 200 : 407,
                    "Basic"
                );
            })
        );

        var result = await Make.UrlPlan(
                target + "/cart",
                $"Iterations: 1\nProxy: {proxy.Url().Replace("//", "//a:b@")}"
            )
            .Run();

        Assert.Equal((1, target + "/cart"), (result.Total.Ok, seen.Last()));
    }
}
