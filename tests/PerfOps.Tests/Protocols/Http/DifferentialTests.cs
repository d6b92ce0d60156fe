using System.Text;
using Microsoft.AspNetCore.Http;

namespace PerfOps.Tests.Protocols.Http;

/// <summary>Seeded plans and replies, on which every path must give the same counts, causes and warnings.</summary>
[NeedsServer]
public class DifferentialTests
{
    private const string Json = """{"id":7,"next":"/json","tags":["a","b"]}""";

    private static readonly string[] Paths =
    [
        "/json",
        "/json?n={{iteration_number}}&v={{v}}",
        "/json/{{id}}",
        "{{next}}",
        "/large",
        "/moved",
        "/kept",
        "/circle",
        "/cookie",
        "/empty",
        "/busy",
        "/closing",
    ];

    private static readonly string[] Sends =
    [
        "Method: GET",
        "Method: GET",
        "Method: HEAD",
        "Method: DELETE",
        "Method: POST",
        "Json: { v: '{{v}}', n: '{{rand_int 1 9}}' }",
        "Method: PUT, Body: '{{rand_string 20000}}'",
        "Form: { v: '{{v}}' }",
        "Multipart: { v: '{{v}}' }",
        "Headers: { Accept-Encoding: gzip, Cookie: 'own=1' }",
        "Headers: { Connection: close }",
    ];

    private static readonly string[] Checks =
    [
        "ThinkTime: 0ms",
        "ThinkTime: 1ms",
        "Extract: { id: $.id, next: $.next }",
        "Extract: { id: 'header:Content-Type' }",
        "ExpectJson: { '$.tags[1]': b }",
        "ExpectBody: 'regex:id'",
        "ExpectStatus: [204, 302]",
        "Retries: 1",
    ];

    private static readonly string[] StatusLines =
    [
        "HTTP/1.1 200 OK",
        "HTTP/1.1 200 OK",
        "HTTP/1.1 200 OK",
        "HTTP/1.0 200",
        "HTTP/1.1 204 None",
        "HTTP/1.1 302 Go",
        "HTTP/1.1 500 \u00FF",
        "HTTP/1.1 999 Odd",
        "HTTP/1.1 103 Hints\r\nSet-Cookie: early=1; Domain=a.example\r\n\r\nHTTP/1.1 200 OK",
        "HTTP/1.1 20 Short",
        "HTTP/1.1  200 Wide",
        "HTTP/2.0 200 OK",
        "\r\nHTTP/1.1 200 OK",
    ];

    private static readonly string[] HeaderLines =
    [
        "Content-Length: 5",
        "content-length:5 ",
        "Content-Length: 99",
        "Content-Length: 0",
        "Content-Length: -1",
        "Content-Length: +5",
        "Content-Length: 5, 5",
        "Content-Length: five",
        "Transfer-Encoding: chunked",
        "Transfer-Encoding: gzip, Chunked",
        "Content-Encoding: gzip",
        "Content-Type: text/plain; charset=utf-16",
        "Set-Cookie: a=1; Domain=b.example",
        "Set-Cookie: a=\u00FF,2",
        "Location: /",
        "Location: mailto:a@b.example",
        "X-Id: 7",
        "X-Id:",
        "X-Id : 7\r\n\tmore",
        "Bad Name: x",
        ": nameless",
        "no colon",
    ];

    private static readonly string[] Bodies =
    [
        "",
        "hello",
        "5\r\nhello\r\n0\r\n\r\n",
        "5;a=b\r\nhello\r\n0\r\nX-Id: 8\r\n\r\n",
        "5\nhello\n0\n\n",
        "5 \r\nhello\r\n0\r\n",
        "4\r\nhello\r\n0\r\n\r\n",
        "FFFFFFFFFFFFFFFFF\r\nhello",
        "5\r\nhello\r\n0\r\nbad trailer\r\n\r\n",
    ];

    [Fact]
    public async Task Generated_plans_agree_on_Kestrel()
    {
        await using var server = await Servers.Kestrel(AnswerAsync, tls: true);

        await RunGeneratedPlans(server.Url());
    }

    [Fact]
    public async Task Generated_plans_agree_on_nginx()
    {
        using var server = await ServerProcess.Nginx(
            $$"""
            gzip on; gzip_min_length 1; gzip_types *;
            location / { return 200 '{{Json}}'; }
            location /large { ssi on; ssi_types *; return 200 '{{new string('a', 4000)}}'; }
            location /moved { return 302 /json; }
            location /kept { return 307 /json; }
            location /circle { return 301 /circle; }
            location /cookie { add_header Set-Cookie 'a=1,2'; add_header Set-Cookie 'b=1; Domain=a.b'; return 200; }
            location /empty { return 204; }
            location /busy { return 503; }
            location /closing { keepalive_timeout 0; return 200 bye; }
            """
        );

        await RunGeneratedPlans(server.Url);
    }

    [Fact]
    public async Task Generated_plans_agree_on_Node()
    {
        using var server = await ServerProcess.Node(
            $$"""
            (request, response) => request.resume().on('end', () => {
                const [status, headers] = {
                    '/moved': [302, { Location: '/json' }], '/kept': [307, { Location: 'json' }],
                    '/circle': [301, { Location: '/circle' }], '/empty': [204], '/busy': [503],
                    '/cookie': [200, { 'Set-Cookie': ['a=1,2', 'b=1; Domain=a.b'] }],
                    '/closing': [200, { Connection: 'close' }],
                }[request.url] ?? [200];
                response.writeHead(status, headers).end(request.url === '/large' ? 'a'.repeat(300000) : '{{Json}}');
            })
            """
        );

        await RunGeneratedPlans(server.Url);
    }

    [Fact]
    public async Task Generated_replies_of_a_misbehaving_server_agree()
    {
        var disagreements = new List<string>();
        for (var seed = 0; seed < Mutator.Rounds; seed++)
        {
            var random = new Random(seed);
            var headers = Enumerable.Range(0, random.Next(4)).Select(_ => Pick(random, HeaderLines) + "\r\n");
            var head = $"{Pick(random, StatusLines)}\r\n{string.Concat(headers)}Connection: close\r\n\r\n";
            var reply = head + Pick(random, Bodies);
            var check = Pick(random, "", "ExpectBody: hello", "Extract: { id: 'header:X-Id' }");
            using var server = new RawServer(_ => reply, closeAfterAnswer: true);

            var disagreement = await Record.ExceptionAsync(() =>
                EveryPath.Run(
                    engine => Make.UrlPlan(server.Url, $"{{ Iterations: 1, Engine: {engine} }}", check),
                    $"Seed {seed}: {reply.Replace("\r", "\\r").Replace("\n", "\\n")} {check}"
                )
            );
            if (disagreement is not null)
            {
                disagreements.Add(disagreement.Message);
            }
        }

        Assert.True(disagreements.Count == 0, string.Join("\n\n", disagreements));
    }

    private static string Pick(Random random, params string[] choices) => choices[random.Next(choices.Length)];

    private static async Task RunGeneratedPlans(string baseUri)
    {
        var succeeded = 0L;
        for (var seed = 0; seed < 12; seed++)
        {
            var random = new Random(seed);
            var plan = new StringBuilder("SkipCertificateCheck: true\nSeed: 1\nIterations: 6\n");
            plan.AppendLine(Pick(random, "Users: 1", "Users: 3", "Rate: 500")).AppendLine("Scenarios:");
            foreach (var scenario in Enumerable.Range(1, random.Next(1, 3)))
            {
                var steps = Enumerable
                    .Range(1, random.Next(1, 5))
                    .Select(step =>
                        $"{{ Name: s{step}, Path: '{Pick(random, Paths)}', "
                        + $"{Pick(random, Sends)}, {Pick(random, Checks)} }}"
                    );
                var text = $"Name: n{scenario}, OnFailure: Continue, Feed: [{{ v: 'é &' }}, {{ v: 2 }}]";
                plan.AppendLine("- { " + text + ", Steps: [" + string.Join(", ", steps) + "] }");
            }

            var results = await EveryPath.Run(
                engine => Make.Plan(plan.ToString(), $"{{ BaseUri: '{baseUri}', Engine: {engine} }}"),
                plan.ToString()
            );
            succeeded += results[0].Total.Ok.Value;
        }

        Assert.InRange(succeeded, 20, 500);
    }

    private static async Task AnswerAsync(HttpContext http)
    {
        await http.Request.Body.CopyToAsync(Stream.Null);
        var response = http.Response;
        switch (http.Request.Path.Value)
        {
            case "/moved" or "/kept":
                response.Redirect("/json", permanent: false, preserveMethod: http.Request.Path == "/kept");
                break;
            case "/circle":
                response.Redirect("/circle", permanent: true);
                break;
            case "/empty" or "/busy":
                response.StatusCode = http.Request.Path == "/empty" ? 204 : 503;
                break;
            case "/cookie":
                response.Headers.SetCookie = new(["a=1,2", "b=1; Domain=a.b"]);
                break;
            case "/closing":
                response.Headers.Connection = "close";
                break;
            default:
                await response.WriteAsync(http.Request.Path == "/large" ? new string('a', 300_000) : Json);
                break;
        }
    }
}
