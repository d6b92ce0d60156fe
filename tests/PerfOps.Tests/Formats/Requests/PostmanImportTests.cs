using Microsoft.AspNetCore.Http;

namespace PerfOps.Tests.Formats.Requests;

public sealed class PostmanImportTests : IDisposable
{
    public const string Collection = """
        { "info": { "name": "Shop" },
          "auth": { "type": "bearer", "bearer": [{ "key": "token", "value": "{{token}}" }] },
          "variable": [{ "key": "base", "value": "https://shop.example/{{version}}" }, { "key": "version",
            "value": "v1" },
                       { "key": "qty", "value": 2 }],
          "item": [
            { "name": "Log in",
              "event": [{ "listen": "test", "script": { "exec": [
                "pm.test('ok', () => { pm.response.to.have.status(201); });",
                "const reply = pm.response.json(); // pm.environment.set('qty', reply.none)",
                "const { user } = reply.data;",
                "pm.environment.set('token', reply.data['access-token']);",
                "pm.collectionVariables.set(\"user id\", user.id);",
                "pm.environment.set('unused', reply.absent);"] } }],
              "request": { "method": "POST", "url": "{{base}}/login", "body": { "mode": "urlencoded", "urlencoded": [
                { "key": "user", "value": "a&b" }, { "key": "password", "value": "{{word}}" },
                { "key": "off", "value": "1", "disabled": true }] } } },
            { "name": "Orders", "item": [
              { "name": "Add", "request": { "method": "POST",
                "url": { "raw": "stale", "host": ["{{base}}"], "path": ["users", ":id", "orders"],
                  "query": [{ "key": "q", "value": "a#b" }, { "key": "off", "value": "1", "disabled": true }],
                  "variable": [{ "key": "id", "value": "{{user id}}" }] },
                "header": [{ "key": "X-Off", "value": "1", "disabled": true }, { "key": "X-Id", "value": "{{$guid}}" }],
                "body": { "mode": "raw", "options": { "raw": { "language": "json" } },
                  "raw": "{ \"qty\": {{qty}}, // note\n \"id\": {{user id}}, \"as\": \"{{user id}}\", \"t\": \"$'\" }"
                } } },
              { "name": "Public", "request": { "auth": { "type": "noauth" }, "url": "{{base}}/status",
                "body": { "mode": "raw", "raw": "never sent" } } } ] },
            { "name": "Partner", "auth": { "type": "apikey", "apikey": { "key": "k", "value": "CANARY1",
              "in": "query" } },
              "item": [
                { "name": "Search", "request": { "method": "POST", "url": "{{base}}/graphql",
                  "body": { "mode": "graphql",
                  "graphql": { "query": "query Find($n: Int) { items(n: $n) }", "variables": "{\"n\": {{qty}}}" } } } },
                { "name": "Upload", "request": { "method": "POST", "url": "{{base}}/files",
                  "body": { "mode": "formdata",
                  "formdata": [{ "key": "title", "value": "hi" }, { "key": "f", "type": "file",
                    "src": "/none/a.png" }] } } } ] }
          ] }
        """;

    private const string Environment = """
        { "values": [{ "key": "version", "value": "v2", "enabled": true }, { "key": "qty", "value": "9",
          "enabled": false },
          { "key": "word", "value": "CANARY2", "type": "secret" }, { "key": "token", "value": "CANARY3" }] }
        """;

    private readonly PlanTrial trial = new();

    public void Dispose() => trial.Dispose();

    [Fact]
    public async Task A_collection_runs_in_order_with_its_environment_its_inherited_auth_and_what_its_scripts_copy()
    {
        trial.Import("shop.json", Collection, trial.Folder.Write("env.json", Environment));
        (trial.Variables["PERF_WORD"], trial.Variables["PERF_API_KEY"]) = ("w", "key");
        trial.Answer = (arrival, reply) =>
        {
            reply.StatusCode = arrival.Line.Contains("login") ? 201 : 200;
            return reply.WriteAsync("""{ "data": { "access-token": "fresh", "user": { "id": 42 } } }""");
        };

        var arrived = await trial.Run();

        Assert.Equal(
            [
                "POST /v2/login user=a%26b&password=w",
                """POST /v2/users/42/orders?q=a%23b {"qty":2,"id":42,"as":"42","t":"$'"}""",
                "GET /v2/status",
                """POST /v2/graphql?k=key {"query":"query Find($n: Int) { items(n: $n) }","variables":{"n":2}}""",
            ],
            arrived[..4].Select(one => one.ToString())
        );
        Assert.Equal([null, "Bearer fresh", null, null, null], arrived.Select(one => one["Authorization"]));
        Assert.True(Guid.TryParse(arrived[1]["X-Id"], out _) && arrived[1]["X-Off"] is null);
        Assert.Contains("name=\"title\"\r\n\r\nhi", arrived[4].Body);
        Assert.DoesNotContain("CANARY", trial.Text);
        Assert.Contains("ExpectStatus: 201", trial.Text);
        Assert.Contains("/none/a.png", trial.Notes);
        Assert.Contains("may change data: Log in, Orders/Add", trial.Notes);
    }

    [Fact]
    public void A_timestamp_becomes_the_epoch_with_its_offset()
    {
        trial.Import(
            "c.json",
            """{ "item": [{ "request": "http://localhost/a?at={{$timestamp}}&to={{$timestamp -3 M}}" }] }"""
        );

        Assert.Contains("at={{epoch}}&to={{epoch -3mo}}", trial.Text);
    }

    [Fact]
    public async Task Without_an_environment_the_base_is_the_target_and_other_variables_come_from_the_environment()
    {
        trial.Import(
            "c.json",
            """
            { "collection": { "auth": { "type": "basic", "basic": { "username": "ann", "password": "CANARY" } },
              "item": [{ "request": "{{url}}/items/{{item-id}}" }] } }
            """
        );
        trial.Variables["PERF_ITEM_ID"] = "7";
        (trial.Variables["PERF_USER"], trial.Variables["PERF_PASSWORD"]) = ("u", "t");

        var arrived = Assert.Single(await trial.Run());

        Assert.Equal(("GET /items/7", "Basic dTp0"), (arrived.Line, arrived["Authorization"]));
        Assert.Contains("from the environment: item_id.", trial.Notes);
    }

    [Fact]
    public async Task A_script_for_all_requests_takes_a_token_only_from_the_login()
    {
        trial.Import(
            "c.json",
            """
            { "event": [{ "listen": "test", "script": { "exec": ["var j = JSON.parse(responseBody) || {};",
                "if (j.token) postman.setEnvironmentVariable('token', j.token)"] } }],
              "auth": { "type": "bearer", "bearer": { "token": "{{token}}" } },
              "item": [{ "request": { "method": "POST", "url": "h/auth/login" } }, { "request": "h/a" },
                { "request": "h/b" }] }
            """
        );
        trial.Answer = (arrival, reply) =>
            reply.WriteAsync(arrival.Line.Contains("login") ? """{"token":"t"}""" : "{}");

        Assert.Equal([null, "Bearer t", "Bearer t"], (await trial.Run()).Select(one => one["Authorization"]));
    }

    [Fact]
    public void What_a_plan_cannot_do_is_named()
    {
        trial.Import(
            "c.json",
            """
            { "item": [{ "name": "Empty", "request": {} },
              { "name": "Signed", "event": [{ "listen": "prerequest",
                "script": { "exec": ["pm.globals.set('n', f(1))"] } }],
                "request": { "url": "h/{{n}}/{{$randomCity}}", "auth": { "type": "awsv4",
                  "awsv4": { "secretKey": "CANARY" } } } }] }
            """
        );

        Assert.All(["no URL: Empty.", "awsv4 in Signed.", "cannot do: n.", "stands in: $randomCity."], text =>
            Assert.Contains(text, trial.Notes)
        );
    }

    [Theory]
    [InlineData(Environment, "Give it as -Environment")]
    [InlineData("""{ "order": [], "requests": [] }""", "Export it as version 2.1")]
    public void Another_of_Postmans_files_is_named_for_what_it_is(string text, string expected) =>
        Assert.Contains(expected, Make.Refusal(() => trial.Import("c.json", text)));

    [Fact]
    public void Variables_that_multiply_each_other_are_refused()
    {
        static string TenOf(int level) => string.Concat(Enumerable.Repeat("{{v" + level + "}}", 10));
        var variables = Enumerable
            .Range(0, 12)
            .Select(at => $$"""{ "key": "v{{at}}", "value": "{{TenOf(at + 1)}}" }""");
        var text = $$"""{ "variable": [{{string.Join(',', variables)}}], "item": [{ "request": "h/{{"{{v0}}"}}" }] }""";

        Assert.Contains("16 MB", Make.Refusal(() => trial.Import("c.json", text)));
    }
}
