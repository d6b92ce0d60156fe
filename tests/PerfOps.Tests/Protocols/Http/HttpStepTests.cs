using System.Collections.Concurrent;
using System.Net.Sockets;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using PerfOps.Engine.Steps;
using PerfOps.Protocols.Http.Connections;

namespace PerfOps.Tests.Protocols.Http;

[NeedsServer]
public class HttpStepTests
{
    private const string Once = "{ Iterations: 1 }";
    private const string Ok = "HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nok";

    [Fact]
    public async Task The_server_gets_the_method_headers_and_body_and_bytes_are_counted()
    {
        string seen = null;
        await using var server = await Servers.Kestrel(async http =>
        {
            var body = await new StreamReader(http.Request.Body).ReadToEndAsync();
            seen =
                $"{http.Request.Method} {http.Request.Path}{http.Request.QueryString} {http.Request.Headers["X-Team"]} {http.Request.ContentType} {body}";
            await http.Response.WriteAsync("12345");
        });

        var result = await Make.UrlPlan(
                server.Url() + "/cart?page=2",
                "{ Iterations: 1, Headers: { X-Team: ops } }",
                "Method: put, Body: { name: é }"
            )
            .Run();

        Assert.Equal("PUT /cart?page=2 ops application/json {\"name\":\"é\"}", seen);
        Assert.Equal(("PUT cart", 13, 5), (result.Series[0].Name, result.Total.BytesSent, result.Total.BytesReceived));
    }

    [Fact]
    public async Task Connections_are_reused_and_the_count_equals_the_servers()
    {
        var connections = new ConcurrentBag<string>();
        await using var server = await Servers.Kestrel(http =>
        {
            connections.Add(http.Connection.Id);
            return Task.CompletedTask;
        });

        var result = await Make.UrlPlan(server.Url(), "{ Users: 4, Iterations: 400 }").Run();

        Assert.Equal((400, 400), (result.Total.Ok, connections.Count));
        Assert.InRange(connections.Distinct().Count(), 1, 8);
    }

    [Theory]
    [InlineData(399, "", null)]
    [InlineData(400, "", "HTTP 400")]
    [InlineData(404, "ExpectStatus: [200, 404]", null)]
    [InlineData(200, "ExpectStatus: 201", "HTTP 200")]
    public async Task A_status_of_400_or_more_fails_unless_it_is_expected(int status, string request, string cause)
    {
        await using var server = await Servers.Kestrel(http => Task.FromResult(http.Response.StatusCode = status));

        var result = await Make.UrlPlan(server.Url(), Once, request).Run();

        Assert.Equal(cause, result.Errors.SingleOrDefault()?.Cause);
        Assert.Equal($"{status}", Assert.Single(result.StatusCodes).Code);
    }

    [Theory]
    [InlineData(false, HttpProtocols.Http2, "2", "HTTP/2")]
    [InlineData(true, HttpProtocols.Http1AndHttp2, "2", "HTTP/2")]
    [InlineData(true, HttpProtocols.Http1AndHttp2, "1.1", "HTTP/1.1")]
    public async Task The_version_asked_for_is_the_version_spoken(
        bool tls,
        HttpProtocols offered,
        string version,
        string expected
    )
    {
        string spoken = null;
        await using var server = await Servers.Kestrel(
            http => Task.FromResult(spoken = http.Request.Protocol),
            offered,
            tls
        );

        await Make.UrlPlan(server.Url(), $"{{ Iterations: 1, HttpVersion: {version}, SkipCertificateCheck: true }}")
            .Run();

        Assert.Equal(expected, spoken);
    }

    [Fact]
    public async Task A_certificate_is_validated_by_default()
    {
        await using var server = await Servers.Kestrel(_ => Task.CompletedTask, tls: true);

        var result = await Make.UrlPlan(server.Url(), "{ Iterations: 50 }").Run();

        Assert.Contains("TLS certificate rejected", result.AbortReason);
        Assert.Equal(0, result.Total.Ok);
    }

    [Fact]
    public async Task A_redirect_is_followed_and_credentials_stay_with_their_origin()
    {
        var seen = new ConcurrentQueue<string>();
        void Note(HttpContext http) =>
            seen.Enqueue($"{http.Request.Method} {http.Request.Headers.Authorization}|{http.Request.Headers["X-Key"]}");
        await using var other = await Servers.Kestrel(http => Task.Run(() => Note(http)));
        await using var server = await Servers.Kestrel(http =>
            Task.Run(() =>
            {
                Note(http);
                http.Response.Redirect(http.Request.Path == "/a" ? "/b" : other.Url());
            })
        );

        var result = await Make.UrlPlan(
                server.Url() + "/a",
                "{ Iterations: 1, Headers: { Authorization: Bearer t, X-Key: k } }",
                "Body: x"
            )
            .Run();

        Assert.Equal(["POST Bearer t|k", "GET Bearer t|k", "GET |"], seen);
        Assert.Equal(1, result.Total.Ok);
    }

    [Theory]
    [InlineData(null, "Connection closed", 1)]
    [InlineData("HTTP/1.1 200 OK\r\nContent-Length: 50\r\n\r\nshort", "Connection closed", 1)]
    [InlineData("SSH-2.0-CANARY\r\n\r\n", "Invalid response", 1)]
    [InlineData("HTTP/1.1 302 Found\r\nLocation: /\r\nConnection: close\r\n\r\n", "Too many redirects", 11)]
    public async Task A_broken_answer_fails_once_with_its_cause(string answer, string cause, int requests)
    {
        using var server = new RawServer(_ => answer, closeAfterAnswer: true);

        var result = await Make.UrlPlan(server.Url, Once).Run();

        Assert.Equal((cause, requests), (Assert.Single(result.Errors).Cause, server.Requests));
        Assert.DoesNotContain("CANARY", ResultFile.Write(result));
    }

    [Fact]
    public async Task A_request_sent_again_on_a_fresh_connection_is_reported()
    {
        using var server = new RawServer(number => number == 3 ? null : Ok);

        var result = await Make.UrlPlan(server.Url, "{ Iterations: 5 }").Run();

        Assert.Equal((5, 6), (result.Total.Ok, server.Requests));
        Assert.Contains(result.Warnings, warning => warning.Contains("without answering 1 time."));
    }

    [Fact]
    public async Task The_timeout_covers_the_body()
    {
        using var server = new RawServer(_ => "HTTP/1.1 200 OK\r\nContent-Length: 50\r\n\r\nshort");

        var result = await Make.UrlPlan(server.Url, "{ Iterations: 1, Timeout: 200ms }").Run();

        Assert.Equal("Timeout", Assert.Single(result.Errors).Cause);
    }

    [Theory]
    [InlineData(SocketError.AddressNotAvailable, "ports")]
    [InlineData(SocketError.TooManyOpenSockets, "file handles")]
    public void Running_out_of_ports_or_handles_is_the_generators_fault(SocketError code, string resource)
    {
        var error = new HttpRequestException(HttpRequestError.ConnectionError, "", new SocketException((int)code));
        var failure = HttpFailures.Classify(error, new Uri("http://127.0.0.1"));
        var load = new SimulatedLoad();

        var result = load.Run(
            SimulatedLoad.Rate(1, 2),
            new CompiledScenario("api", 1, [load.Step(_ => 0, outcome: () => new(failure))])
        );

        Assert.Equal(RunStatus.Completed, result.Status);
        Assert.Contains(
            $"ran out of {resource}. Those failures are the generator's fault",
            Assert.Single(result.Warnings)
        );
    }
}
