using System.Collections.Concurrent;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using PerfOps.Plans;
using PerfOps.Protocols.Http.Client;
using PerfOps.Protocols.Http.Messages;

namespace PerfOps.Tests.Protocols.Http;

[NeedsServer]
public class PasswordGrantTests
{
    private readonly ConcurrentQueue<string> grants = new();
    private readonly ConcurrentQueue<string> calls = new();

    [Fact]
    public async Task Each_user_gets_one_token_that_no_figure_counts()
    {
        await using var server = await Servers.Kestrel(Answer);

        var result = await PlanOf(server, "[{ u: ann, p: 'a&1' }, { u: bob, p: 'a&1' }]").Run();

        Assert.Equal(["password ann", "password bob"], grants.Order());
        Assert.Equal(["/ann Bearer ann", "/bob Bearer bob"], calls.Distinct().Order());
        Assert.Equal((40, 40), (result.Total.Ok, calls.Count));
    }

    [Fact]
    public async Task A_wrong_password_is_tried_once_so_that_no_account_is_locked()
    {
        await using var server = await Servers.Kestrel(Answer);

        var result = await PlanOf(server, "[{ u: ann, p: wrong }, { u: bob, p: wrong }]", "Pacing: 60ms").Run();

        Assert.Equal((2, 0, "No OAuth token"), (grants.Count, calls.Count, result.Causes()));
    }

    [Theory]
    [InlineData(true, "password refresh_token")]
    [InlineData(false, "password refresh_token password")]
    public async Task A_token_is_refreshed_before_it_expires(bool acceptsRefresh, string expected)
    {
        var clock = new Simulation();
        var client = new OAuthClient
        {
            TokenUri = new Uri("http://127.0.0.1/"),
            Id = "app",
            Secret = null,
        };
        Task<HttpReply> Fetch(PreparedRequest request, CancellationToken _)
        {
            var grant = Encoding.ASCII.GetString(request.Body).Split('&', '=')[1];
            grants.Enqueue(grant);
            var reply = new HttpReply(new ReplyParts(keepsBody: true))
            {
                Status = grant == "password" || acceptsRefresh ? 200 : 400,
            };
            reply.AddBody(
                Encoding.ASCII.GetBytes(
                    $$"""{"access_token":"t{{grants.Count}}","refresh_token":"r","expires_in":100}"""
                )
            );
            return Task.FromResult(reply);
        }

        var source = new TokenSource(client, Fetch, clock) { Account = ("ann", "pw") };
        await source.GetAsync(default);
        clock.Freeze(TimeSpan.FromSeconds(80));
        var whileRefreshing = await source.GetAsync(default);
        clock.Freeze(TimeSpan.FromSeconds(30));
        var afterExpiry = await source.GetAsync(default);

        Assert.Equal(expected, string.Join(' ', grants));
        Assert.Equal(("t1", $"t{grants.Count}"), (whileRefreshing.Token, afterExpiry.Token));
    }

    private static Plan PlanOf(WebApplication server, string feed, string more = "") =>
        Make.Plan(
            $"BaseUri: {server.Url()}\nUsers: 2\nIterations: 40\n{more}\n"
                + "Auth: { TokenUri: /token, ClientId: app, User: '{{u}}', Password: '{{p}}' }\n"
                + $"Scenarios: {{ Feed: {feed}, FeedOrder: PerUser, Steps: {{ Name: me, Path: '/{{{{u}}}}' }} }}"
        );

    private async Task Answer(HttpContext context)
    {
        if (context.Request.Path != "/token")
        {
            calls.Enqueue($"{context.Request.Path} {context.Request.Headers.Authorization}");
            return;
        }

        var form = await context.Request.ReadFormAsync();
        grants.Enqueue($"{form["grant_type"]} {form["username"]}");
        var isRight = form["password"] == "a&1" && form["client_id"] == "app";
        context.Response.StatusCode = isRight ? 200 : 400;
        await context.Response.WriteAsync(
            isRight ? $$"""{"access_token":"{{form["username"]}}"}""" : """{"error":"invalid_grant"}"""
        );
    }
}
