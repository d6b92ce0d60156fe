using System.Text.Json;
using Microsoft.AspNetCore.Http;

namespace PerfOps.Tests.Formats.Requests;

public sealed class HarImportTests : IDisposable
{
    private readonly PlanTrial trial = new();

    /// <summary>A login through a form and two redirects, and then an order.</summary>
    public static string Recording { get; } =
        Har(
            Call(
                "GET /login",
                reply: """
                <html><meta content="CANARYmeta1" name="csrf-token"><!-- <input type=hidden name=_csrf value=old> -->
                <input value="CANARY&amp;form" type=hidden name="_csrf">
                <script>var app = { nonce: "CANARYjs12" }</script>
                """
            ),
            Call(
                "POST /login",
                "_csrf=CANARY%26form&user=ann2000x",
                status: 302,
                gives: ["Location: /step", "Set-Cookie: XSRF=CANARY%3D1x; Path=/"]
            ),
            Call("GET /ping"),
            Call("GET /step", status: 302, gives: ["Location: /home?code=CANARY%2Fcode1"]),
            Call("GET /home?code=CANARY%2Fcode1"),
            Call(
                "POST /token",
                """{"code":"CANARY/code1","n":"CANARYjs12"}""",
                """{"data":{"access_token":"CANARYtoken1","user":"ann2000x"}}""",
                sends:
                [
                    "X-CSRF-Token: CANARYmeta1",
                    "X-XSRF-TOKEN: CANARY=1x",
                    "X-Tenant: blue",
                    "Sec-Fetch-Mode: cors",
                ]
            ),
            Call(
                "GET /items",
                reply: """{"items":[{"id":1},{"id":7}]}""",
                sends: ["Authorization: Bearer CANARYtoken1"]
            ),
            Call(
                "POST /orders",
                """{"itemId":7,"qty":1,"by":"ann2000x"}""",
                status: 201,
                gives: ["Location: /orders/55", "ETag: \"v1abcdef\""]
            ),
            Call("PUT /orders/55/page/1", "<a item=\"x\">CANARYtoken1</a>", sends: ["If-Match: \"v1abcdef\""])
        );

    public void Dispose() => trial.Dispose();

    [Fact]
    public async Task Values_that_replies_gave_are_taken_from_the_replies_of_the_run()
    {
        trial.Import("a.har", Recording);
        trial.Answer = (arrival, reply) =>
        {
            (reply.StatusCode, var location, var body) = arrival.Line switch
            {
                "GET /login" => (
                    200,
                    null,
                    """<meta name=csrf-token content=m2><input name=_csrf value="f 2"> nonce: "j2" """
                ),
                "POST /login" => (302, "/step", ""),
                "GET /step" => (302, "/home?code=c%2F2", ""),
                "POST /token" => (200, null, """{"data":{"access_token":"t2"}}"""),
                "GET /items" => (200, null, """{"items":[{"id":3},{"id":8}]}"""),
                "POST /orders" => (201, "/orders/56", ""),
                _ => (200, null, ""),
            };
            reply.Headers.Location = location;
            reply.Headers.ETag = "\"v2\"";
            reply.Headers.SetCookie = arrival.Line == "POST /login" ? new[] { "a=1", "XSRF=x%3D2; Path=/" } : [];
            return reply.WriteAsync(body);
        };

        var arrived = await trial.Run();

        Assert.Equal(
            [
                "GET /login",
                "POST /login _csrf=f%202&user=ann2000x",
                "GET /step",
                "GET /home?code=c%2F2",
                "GET /ping",
                """POST /token {"code":"c/2","n":"j2"}""",
                "GET /items",
                """POST /orders {"itemId":8,"qty":1,"by":"ann2000x"}""",
                "PUT /orders/56/page/1 <a item=\"x\">t2</a>",
            ],
            arrived.Select(one => one.ToString())
        );
        Assert.Equal(
            ("m2", "x=2", "blue"),
            (arrived[5]["X-CSRF-Token"], arrived[5]["X-XSRF-TOKEN"], arrived[5]["X-Tenant"])
        );
        Assert.Equal(("Bearer t2", "\"v2\""), (arrived[6]["Authorization"], arrived[8]["If-Match"]));
        Assert.DoesNotContain("CANARY", trial.Text);
        Assert.Contains("own headers: sec-fetch-mode.", trial.Notes);
    }

    [Fact]
    public async Task A_redirect_to_another_site_is_not_followed()
    {
        trial.Import("a.har", Har(Call("GET /out", status: 302, gives: ["Location: https://other.example/"])));
        trial.Answer = (arrival, reply) =>
        {
            reply.Redirect("/followed");
            return Task.CompletedTask;
        };

        Assert.Equal("GET /out", Assert.Single(await trial.Run()).Line);
    }

    [Fact]
    public async Task A_multipart_form_keeps_its_fields()
    {
        const string Form =
            "--b\r\nContent-Disposition: form-data; name=\"t\"\r\n\r\nl1\r\nl2\r\n"
            + "--b\r\nContent-Disposition: form-data; name=\"f\"; filename=\"a.png\"\r\n\r\n\r\n--b--\r\n";

        trial.Import("a.har", Har(Call("POST /up", Form, sends: ["Content-Type: multipart/form-data; boundary=b"])));

        Assert.Contains("name=\"t\"\r\n\r\nl1\r\nl2\r\n--", Assert.Single(await trial.Run()).Body);
        Assert.Contains("a.png", trial.Notes);
    }

    [Fact]
    public void What_is_left_out_is_named_and_busy_trackers_are_not_taken_for_the_site()
    {
        var trackers = Enumerable.Repeat(Call("GET https://ads.test/t"), 5);
        object[] own =
        [
            Call("GET /", reply: "<html>", sends: ["Cookie: sid=CANARY"]),
            Call("GET /live", status: 101),
            Call("POST /log", "CANARY"),
        ];

        trial.Import("a.har", Har([.. own, .. trackers]));

        Assert.All(
            [
                "meant for https://shop.example.",
                "other sites: https://ads.test.",
                "header: sid.",
                "reply: /live.",
                "File to: /log.",
            ],
            text => Assert.Contains(text, trial.Notes)
        );
        Assert.DoesNotContain("CANARY", trial.Text);
    }

    private static string Har(params object[] entries) => JsonSerializer.Serialize(new { log = new { entries } });

    private static object Call(
        string line,
        string body = "",
        string reply = "",
        int status = 200,
        string[] sends = null,
        string[] gives = null
    )
    {
        static object Headers(string[] lines) =>
            (lines ?? []).Select(one => one.Split(": ")).Select(pair => new { name = pair[0], value = pair[1] });

        var (method, url) = (line.Split(' ')[0], line.Split(' ')[1]);
        var mimeType = body switch
        {
            ['{', ..] => "application/json",
            ['<', ..] => "text/xml",
            _ => body.Contains('=') ? "application/x-www-form-urlencoded" : "text/plain",
        };
        return new
        {
            request = new
            {
                method,
                url = url[0] == '/' ? "https://shop.example" + url : url,
                headers = Headers(sends),
                postData = new { mimeType, text = body },
            },
            response = new
            {
                status,
                headers = Headers(gives),
                content = new { text = reply, mimeType = reply.StartsWith('<') ? "text/html" : "application/json" },
            },
        };
    }
}
