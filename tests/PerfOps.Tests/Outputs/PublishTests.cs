using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Http;
using PerfOps.Outputs;
using PerfOps.Outputs.Ci;
using PerfOps.Outputs.Web;
using PerfOps.Outputs.Webhooks;
using PerfOps.Reports.Model;
using PerfOps.Text;
using static PerfOps.Tests.Reports.ReportOutputs;

namespace PerfOps.Tests.Outputs;

// The servers here are stand-ins that follow the hosts' documented routes.
[NeedsServer]
public sealed class PublishTests : IDisposable
{
    private const string Hostile = "50%\n::error::##vso[task.complete]$(secret)<!channel>";

    private readonly TempFolder folder = new();
    private readonly List<string> log = [];
    private readonly List<string> calls = [];
    private readonly List<double> waits = [];
    private readonly List<string> comments = [];
    private readonly Dictionary<string, string> variables = [];

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task On_GitHub_one_comment_is_posted_and_then_found_on_a_later_page_and_updated()
    {
        comments.AddRange(Enumerable.Repeat("> <!-- perfops: quoted", 230));
        await using var server = await Servers.Kestrel(GitHub);
        UseGitHub(server.Url());

        Assert.Empty(await Publish(Suite(2)));
        Assert.Empty(await Publish(Make.Repeats(1).Judge("p95 < 1s")));
        Assert.Empty(await Publish(Suite(2), key: "another job"));

        Assert.Equal(232, comments.Count);
        Assert.Contains("Pass: test", comments[230]);
        Assert.Equal(
            [
                "POST /repos/o/r/issues/7/comments",
                "PATCH /repos/o/r/issues/comments/230",
                "POST /repos/o/r/issues/7/comments",
            ],
            calls.Where(call => !call.StartsWith("GET", StringComparison.Ordinal))
        );
    }

    [Theory]
    [InlineData("RUNNER_OS")]
    [InlineData("PERFOPS_MATRIX")]
    [InlineData("RUNNER_NAME")]
    public async Task On_GitHub_each_job_of_a_matrix_keeps_one_comment_over_several_runs(string differsIn)
    {
        await using var server = await Servers.Kestrel(GitHub);
        UseGitHub(server.Url());

        foreach (var (run, job) in new[] { ("1", "a"), ("1", "b"), ("2", "b"), ("2", "a"), ("2", "a") })
        {
            variables["GITHUB_RUN_ID"] = run;
            variables[differsIn] = job;
            Assert.Empty(await Publish(Suite(2)));
        }

        Assert.Equal(2, comments.Count);
        Assert.All(comments, comment => Assert.Contains("<!-- run 2.", comment));
    }

    [Theory]
    [InlineData("True", "$(System.AccessToken)", null)]
    [InlineData("True", "$(a)b", "$(a)b")]
    [InlineData(null, "$(a)", "$(a)")]
    public void On_Azure_a_variable_that_is_not_defined_is_not_set(string isAzure, string value, string read) =>
        Assert.Equal(read, EnvironmentVariables.Get("A", name => name == "A" ? value : isAzure));

    [Fact]
    public async Task On_GitHub_the_summary_annotations_and_outputs_keep_to_their_limits()
    {
        UseGitHub("http://127.0.0.1:1", pullRequest: false);
        File.WriteAllText(variables["GITHUB_STEP_SUMMARY"], new string('x', 1_040_000));

        Assert.Empty(await Publish(new PerfResult(Suite(40).Judge("p50 < 1").Data with { Name = Hostile })));

        Assert.InRange(new FileInfo(variables["GITHUB_STEP_SUMMARY"]).Length, 1_042_000, 1 << 20);
        Assert.Equal(10, log.Count);
        Assert.All(
            log,
            line => Assert.Matches(@"^::error title=PerfOps::(50%25 : :error::## vso\[.*|And 31 more.*)$", line)
        );
        Assert.Equal(["verdict=Fail", "status=Completed"], File.ReadLines(variables["GITHUB_OUTPUT"]).Take(2));
        Assert.Equal(9, File.ReadLines(variables["GITHUB_OUTPUT"]).Count());
    }

    [Theory]
    [InlineData(429, "Retry-After", "7", 7.0, null)]
    [InlineData(403, "x-ratelimit-reset", "30", 30.0, null)]
    [InlineData(403, "x-ratelimit-reset", "3000", null, "rate limit")]
    [InlineData(403, "x-other", "", null, "read-only")]
    [InlineData(502, "x-other", "", null, "HTTP 502")]
    public async Task A_rate_limit_is_waited_out_and_a_refusal_only_warns(
        int status,
        string header,
        string value,
        double? wait,
        string warning
    )
    {
        var refused = false;
        await using var server = await Servers.Kestrel(http =>
        {
            if (http.Request.Method != "POST" || refused)
            {
                return GitHub(http);
            }

            (refused, http.Response.StatusCode, http.Response.Headers[header]) = (true, status, value);
            http.Response.Headers["x-ratelimit-remaining"] = header == "x-ratelimit-reset" ? "0" : "99";
            return Task.CompletedTask;
        });
        UseGitHub(server.Url());

        var warnings = await Publish(Suite(2));

        Assert.Equal((wait is null ? 0 : 1, wait), (comments.Count, waits.Cast<double?>().SingleOrDefault()));
        Assert.Contains(warning ?? "none", warnings.SingleOrDefault("none"));
        Assert.Contains("Fail", File.ReadAllText(variables["GITHUB_STEP_SUMMARY"]));
    }

    [Fact]
    public async Task On_Azure_one_thread_is_updated_and_closed_when_the_gate_passes()
    {
        var threads = new JsonArray(
            JsonNode.Parse("""{ "id": 1, "comments": [{ "id": 1, "commentType": "system" }] }""")
        );
        await using var server = await Servers.Kestrel(async http =>
        {
            Assert.Equal(
                ("Bearer t", "5.0"),
                (http.Request.Headers.Authorization.ToString(), http.Request.Query["api-version"].ToString())
            );
            var body = http.Request.Method == "GET" ? null : await JsonNode.ParseAsync(http.Request.Body);
            switch (
                http.Request.Method
                + http.Request.Path.Value.Replace("/org/My Project/_apis/git/repositories/repo/pullRequests/7", " ")
            )
            {
                case "POST /threads":
                    (body["id"], body["comments"][0]["id"]) = (threads.Count + 1, 5);
                    threads.Add(body);
                    break;
                case "PATCH /threads/2/comments/5":
                    threads[1]["comments"][0]["content"] = (string)body["content"];
                    break;
                case "PATCH /threads/2":
                    threads[1]["status"] = (string)body["status"];
                    break;
                case var other:
                    Assert.Equal("GET /threads", other);
                    break;
            }

            await http.Response.WriteAsync($$"""{ "value": {{threads.ToJsonString()}} }""");
        });
        Set(
            $"TF_BUILD=True;SYSTEM_COLLECTIONURI={server.Url()}/org/;SYSTEM_TEAMPROJECT=My Project;BUILD_REPOSITORY_ID=repo;SYSTEM_PULLREQUEST_PULLREQUESTID=7;SYSTEM_ACCESSTOKEN=t;AGENT_TEMPDIRECTORY={folder.Root}"
        );

        Assert.Empty(await Publish(Make.Result(Make.Steady(Hostile, 5)).Judge("p95 < 1")));
        Assert.Equal("active", (string)threads[1]["status"]);
        Assert.Empty(await Publish(Make.Repeats(1).Judge("p95 < 1s")));

        Assert.Equal((2, "closed"), (threads.Count, (string)threads[1]["status"]));
        Assert.Contains("Pass: test", (string)threads[1]["comments"][0]["content"]);
        Assert.StartsWith("##vso[task.logissue type=error]test: 50%AZP25 ", log[0]);
        Assert.Contains("Fail: test", File.ReadAllText(log[1]["##vso[task.uploadsummary]".Length..]));
        Assert.Contains("##vso[task.setvariable variable=verdict;isOutput=true]Fail", log);
        Assert.All(log, line => Assert.DoesNotMatch(@"\n|.##vso\[|setvariable.*\$\(", line));
    }

    [Theory]
    [InlineData(false, 6)]
    [InlineData(true, 3)]
    public async Task Webhooks_get_plain_text_always_or_on_failure(bool onlyOnFailure, int sent)
    {
        await using var server = await Servers.Kestrel(async http =>
            comments.Add(await new StreamReader(http.Request.Body).ReadToEndAsync())
        );
        Webhook[] hooks = [.. Enum.GetValues<WebhookKind>().Select(kind => new Webhook(kind, new Uri(server.Url())))];

        foreach (
            var result in new[]
            {
                Make.Result(Make.Steady(Hostile, 5)).Judge("p95 < 1"),
                Make.Repeats(1).Judge("p95 < 1s"),
            }
        )
        {
            Assert.Empty(
                await new Publisher(Context, hooks) { NotifiesOnlyOnFailure = onlyOnFailure }.PublishAsync(
                    new Report([result])
                )
            );
        }

        var (slack, teams, plain) = (
            JsonNode.Parse(comments[0]),
            JsonNode.Parse(comments[1]),
            JsonNode.Parse(comments[2])
        );
        Assert.Equal(sent, comments.Count);
        Assert.Equal("plain_text", (string)slack["blocks"][0]["text"]["type"]);
        Assert.Contains("&lt;!channel&gt;", (string)slack["blocks"][0]["text"]["text"]);
        Assert.StartsWith("FAIL test", (string)teams["attachments"][0]["content"]["body"][0]["inlines"][0]["text"]);
        Assert.Equal("Fail", (string)plain["verdict"]);
    }

    [Fact]
    public async Task A_dead_webhook_warns_without_its_URL()
    {
        using var dead = Servers.DeadPort(out var url);

        var warnings = await new Publisher(Context, [new(WebhookKind.Slack, new Uri($"{url}/CANARY"))]).PublishAsync(
            new Report([Suite(1)])
        );

        Assert.Equal(
            "The Slack message was not sent: it cannot be reached (ConnectionError).",
            Assert.Single(warnings)
        );
    }

    private CiContext Context =>
        new(
            variables.GetValueOrDefault,
            log.Add,
            new RetryingHttpClient(
                new Simulation(),
                pause => Task.Run(() => waits.Add(pause.TotalSeconds)),
                CancellationToken.None
            )
        );

    private Task<List<string>> Publish(PerfResult result, string key = null) =>
        new Publisher(Context, []) { CommentKey = key }.PublishAsync(new Report([result]));

    private void Set(string pairs) =>
        pairs.Split(';').Select(pair => pair.Split('=')).ToList().ForEach(pair => variables[pair[0]] = pair[1]);

    private void UseGitHub(string api, bool pullRequest = true) =>
        Set(
            $"GITHUB_ACTIONS=true;GITHUB_API_URL={api};GITHUB_REPOSITORY=o/r;GITHUB_TOKEN=t;GITHUB_STEP_SUMMARY={folder.Path("summary")};GITHUB_OUTPUT={folder.Path("output")}"
                + $";GITHUB_EVENT_PATH={folder.Write("event.json", pullRequest ? """{ "pull_request": { "number": 7 } }""" : "{}")}"
        );

    private async Task GitHub(HttpContext http)
    {
        var request = http.Request;
        calls.Add($"{request.Method} {request.Path}");
        Assert.Equal(
            ("Bearer t", true),
            (request.Headers.Authorization.ToString(), request.Headers.UserAgent.Count > 0)
        );
        if (request.Method == "GET")
        {
            var (size, page) = (
                int.Parse(request.Query["per_page"], null),
                int.Parse(request.Query["page"].SingleOrDefault("1"), null)
            );
            http.Response.Headers.Link =
                page * size < comments.Count
                    ? $"<http://{request.Host}{request.Path}?per_page={size}&page={page + 1}>; rel=\"next\""
                    : "";
            await http.Response.WriteAsJsonAsync(
                comments.Select((body, id) => new { id, body }).Skip((page - 1) * size).Take(size)
            );
            return;
        }

        var text = (string)(await JsonNode.ParseAsync(request.Body))["body"];
        Assert.InRange(text.Length, 1, 65_536);
        if (request.Method == "POST")
        {
            comments.Add(text);
        }
        else
        {
            comments[int.Parse(request.Path.Value.Split('/')[^1], null)] = text;
        }
    }
}
