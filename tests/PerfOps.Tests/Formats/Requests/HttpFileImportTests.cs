using Microsoft.AspNetCore.Http;

namespace PerfOps.Tests.Formats.Requests;

public sealed class HttpFileImportTests : IDisposable
{
    public const string RestClient = """
        @host = shop.example:8443
        @base = https://{{host}}/v1

        # @name login
        POST {{base}}/login HTTP/1.1
        Content-Type: application/x-www-form-urlencoded
        # X-Off: 1

        user=ann
        &password=CANARY1

        ###
        @token = {{login.response.body.$.data.token}}

        // A long query
        GET {{base}}/items
            ?page={{page}}
            &size={{$processEnv SIZE}}
        Authorization: Bearer {{token}}
        X-Trace: {{login.response.headers.X-Trace}}

        @page = 2
        ### Search
        POST {{base}}/graphql
        X-REQUEST-TYPE: GraphQL

        query { items(n: $n) }

        { "n": {{page}} }
        ###
        curl -X PUT {{base}}/notes -H 'Content-Type: text/plain' -d 'it is $5'
        """;

    public const string JetBrains = """
        ### Log in
        < {%
            request.variables.set("name", "ann")
        %}
        POST {{base}}/login
        Content-Type: application/json

        { "name": "{{name}}", "word": "{{word}}" }

        > {%
            client.test("ok", function() { client.assert(response.status === 200, "failed"); });
            client.global.set("token", response.body.data.token);
        %}

        <> 2026-01-01.200.json

        ### Upload
        # @no-cookie-jar
        POST {{base}}/files
        Authorization: Bearer {{token}}
        Content-Type: multipart/form-data; boundary=edge

        --edge
        Content-Disposition: form-data; name="title"

        {{title}}
        --edge
        Content-Disposition: form-data; name="doc"; filename="a.xml"

        < ./a.xml
        --edge--

        ###
        PUT /v1/raw
        Host: shop.example
        Content-Type: application/xml

        < ./a.xml

        ###
        WEBSOCKET ws://shop.example/live
        """;

    private readonly PlanTrial trial = new()
    {
        Answer = (_, reply) =>
        {
            reply.Headers["X-Trace"] = "t-1";
            return reply.WriteAsync("""{ "data": { "token": "fresh" } }""");
        },
    };

    public void Dispose() => trial.Dispose();

    [Fact]
    public async Task A_file_of_VS_Code_or_Visual_Studio_runs_with_its_variables_and_the_values_of_named_replies()
    {
        trial.Import("api.http", RestClient);
        (trial.Variables["PERF_PASSWORD"], trial.Variables["SIZE"]) = ("p", "5");

        var arrived = await trial.Run();

        Assert.Equal(
            [
                "POST /v1/login user=ann&password=p",
                "GET /v1/items?page=2&size=5",
                """POST /v1/graphql {"query":"query { items(n: $n) }","variables":{"n":2}}""",
                "PUT /v1/notes it is $5",
            ],
            arrived.Select(one => one.ToString())
        );
        Assert.Equal(
            ("Bearer fresh", "t-1", null),
            (arrived[1]["Authorization"], arrived[1]["X-Trace"], arrived[0]["X-Off"])
        );
        Assert.DoesNotContain("CANARY", trial.Text);
    }

    [Fact]
    public async Task A_file_of_JetBrains_runs_with_a_named_environment_its_files_and_what_its_scripts_copy()
    {
        trial.Folder.Write("api/a.xml", "<a>{{x}}</a>");
        trial.Folder.Write(
            "http-client.env.json",
            """{ "$shared": { "title": "hi" }, "dev": { "base": "http://shop.example/v1" }, "live": { "base": "h" } }"""
        );
        trial.Folder.Write("http-client.private.env.json", """{ "dev": { "word": "CANARY" } }""");
        trial.Import("api/api.http", JetBrains, "dev");
        trial.Variables["PERF_WORD"] = "w\"";

        var arrived = await trial.Run();

        Assert.Equal("""POST /v1/login {"name":"ann","word":"w\""}""", arrived[0].ToString());
        Assert.Equal("Bearer fresh", arrived[1]["Authorization"]);
        Assert.Matches("(?s)\"title\"\r\n\r\nhi\r\n.*filename=\"a.xml\".*<a>{{x}}</a>", arrived[1].Body);
        Assert.Equal("PUT /v1/raw <a>{{x}}</a>", arrived[2].ToString());
        Assert.DoesNotContain("CANARY", trial.Text);
        Assert.All(["@no-cookie-jar", "no HTTP request, in: api.http line 41."], text =>
            Assert.Contains(text, trial.Notes)
        );
        Assert.Contains("-Environment: dev, live.", trial.Import("api/api.http", JetBrains).Notes);
        Assert.Contains("Did you mean 'dev'", Make.Refusal(() => trial.Import("api/api.http", JetBrains, "dew")));
    }

    [Theory]
    [InlineData("Basic ann CANARY")]
    [InlineData("Basic ann:CANARY")]
    public async Task A_user_and_password_as_typed_are_encoded(string header)
    {
        trial.Import("requests.txt", $"GET http://h/a\nAuthorization: {header}");
        (trial.Variables["PERF_USER"], trial.Variables["PERF_PASSWORD"]) = ("u", "t");

        Assert.Equal("Basic dTp0", Assert.Single(await trial.Run())["Authorization"]);
    }

    [Fact]
    public void Requests_with_no_separator_are_not_taken_for_a_body()
    {
        trial.Import("a.http", "GET http://h/a\n\nDELETE http://h/b\n");

        Assert.DoesNotContain("Body", trial.Text);
        Assert.Contains("no line of ### parts from the one in: a.http line 1.", trial.Notes);
    }
}
