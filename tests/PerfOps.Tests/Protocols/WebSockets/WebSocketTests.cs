using System.Collections.Concurrent;
using System.Net.WebSockets;

namespace PerfOps.Tests.Protocols.WebSockets;

[NeedsServer]
public class WebSocketTests(NodeServer node) : IClassFixture<NodeServer>
{
    private const string Ping =
        "{ WebSocket: /chat, Send: 'ping {{iteration_number}}', Until: 'body == pong {{iteration_number}}' }";

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Each_user_has_one_connection_for_all_its_steps_and_iterations(bool isPortable)
    {
        var plan = await node.PlanOf(
            $"[{{ Path: /login }}, {{ WebSocket: /chat }}, {Ping}, {Ping}]",
            "Users: 4\nIterations: 200"
        );

        var result = await plan.Run(isPortable);

        Assert.Equal([200, 4, 200, 200], result.Series.Select(row => row.Ok));
        await node.AssertCount("ws message", 400);
        await node.AssertCount("ws open", 4);
        await node.AssertCount("ws cookie", 4);
        await node.AssertCount("ws closed 1000", 4);
    }

    [Theory]
    [InlineData("Rate: 100\nDuration: 200ms", "")]
    [InlineData("Users: 2\nIterations: 20", ", { WebSocket: /chat, Close: true }")]
    public async Task A_visitor_who_leaves_closes_its_connection(string load, string close)
    {
        Assert.Null((await node.Run($"[{Ping}{close}]", load)).Causes());

        await node.AssertCount("ws open", 20);
        await node.AssertCount("ws closed 1000", 20);
    }

    [Theory]
    [InlineData("Send: { a: '{{user_number}}' }, Expect: '$.a == 1'", null)]
    [InlineData("Send: hello, Expect: 'body == bye'", "Expected body == bye")]
    [InlineData("SendBase64: AAE=, Expect: 'body == /wAB'", null)]
    [InlineData("Send: ticks 5, Until: '$.n > 2', Expect: '$.n == 3'", null)]
    [InlineData("Send: ticks 5, Until: '$.n > 2', Events: 2, Expect: '$.n == 4'", null)]
    [InlineData("Send: large 300000, Expect: 'body matches ^x{300000}$'", null)]
    [InlineData("Send: large 17000000, Events: 1", "WebSocket closed (1009)")]
    [InlineData("Send: quiet", null)]
    [InlineData("Listen: 50ms", null)]
    [InlineData("Send: close 4001, Events: 1", "WebSocket closed (4001)")]
    [InlineData("Send: close 1000, Listen: 20s", "WebSocket closed (1000)")]
    [InlineData("Send: drop, Events: 1", "WebSocket closed (1006)")]
    [InlineData("Send: quiet, Events: 1, Timeout: 300ms", "Timeout")]
    [InlineData("Send: hello, Until: 'body == bye', MaxWait: 200ms", "Waited in vain until body == bye")]
    [InlineData("Send: ticks 1, Events: 2, MaxGap: 100ms", "Stream stalled")]
    public async Task A_step_ends_as_its_keys_say(string keys, string cause)
    {
        var result = await node.Run($"{{ WebSocket: /chat, {keys} }}");

        Assert.Equal((cause, 1), (result.Causes(), result.Total.Count));
    }

    [Fact]
    public async Task A_message_that_crosses_a_normal_close_is_sent_on_a_new_connection()
    {
        await using var server = await Servers.Kestrel(async context =>
        {
            using var socket = await context.WebSockets.AcceptWebSocketAsync();
            await socket.ReceiveAsync(new byte[100], default);
            await socket.SendAsync("pong"u8.ToArray(), WebSocketMessageType.Text, true, default);
            await Task.Delay(20);
            await socket.CloseAsync(WebSocketCloseStatus.NormalClosure, null, default);
        });
        var step = $"{{ WebSocket: '{server.Url().Replace("http", "ws")}', Send: ping, Events: 1 }}";

        var result = await Make.Plan($"{{ Users: 1, Iterations: 5, Scenarios: {{ Steps: {step} }} }}").Run();

        Assert.Equal((null, 5), (result.Causes(), result.Total.Ok));
    }

    [Fact]
    public async Task A_round_trip_lasts_until_the_matching_message()
    {
        var result = await node.Run("{ WebSocket: /chat, Send: slow 150, Until: 'body == late' }");

        Assert.True(result.Total.MinMs > 145);
        Assert.Equal((8, 8), (result.Total.BytesSent, result.Total.BytesReceived));
    }

    [Fact]
    public async Task A_listener_gets_what_came_since_the_step_before_and_later_steps_get_what_it_extracted()
    {
        var result = await node.Run(
            "[{ WebSocket: /chat, Send: ticks 4, ThinkTime: 50ms }, { WebSocket: /chat, Events: 4, Extract: { n: '$.n' } }, "
                + "{ WebSocket: /chat, Send: 'ping {{n}}', Expect: 'body == pong 4' }]"
        );

        Assert.Equal((null, 4), (result.Causes(), result.Metric("events")));
    }

    [Theory]
    [InlineData(1000, null)]
    [InlineData(1011, "WebSocket closed (1011)")]
    public async Task A_close_between_two_steps_fails_the_next_unless_it_was_normal(int code, string cause)
    {
        var bye = $"{{ WebSocket: /chat, Send: bye {code}, Events: 1, ThinkTime: 500ms }}";

        var result = await node.Run($"[{bye}, {Ping[..^1]}, Retries: 1 }}]");

        Assert.Equal((cause, 2), (result.Causes(), result.Total.Ok));
        await node.AssertCount("ws open", 2);
    }

    [Fact]
    public async Task The_time_to_connect_is_part_of_the_journey()
    {
        await using var server = await Servers.Kestrel(async context =>
        {
            await Task.Delay(300);
            using var socket = await context.WebSockets.AcceptWebSocketAsync();
            while (await socket.ReceiveAsync(new byte[100], default) is { CloseStatus: null })
            {
                await socket.SendAsync("pong"u8.ToArray(), WebSocketMessageType.Text, endOfMessage: true, default);
            }
        });
        var step = $"{{ WebSocket: '{server.Url().Replace("http", "ws")}/', Send: ping, Until: 'body == pong' }}";

        var result = await Make.Plan($"Scenarios: {{ Name: chat, Steps: [{step}, {step}] }}", "{ Iterations: 1 }")
            .Run();

        Assert.Equal(Verdict.Pass, result.Judge("chat: max > 290ms").Verdict);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Kestrel_gets_the_headers_and_its_slow_upgrade_is_the_time_to_connect(bool tls)
    {
        var seen = new ConcurrentQueue<string>();
        await using var server = await Servers.Kestrel(
            async context =>
            {
                await Task.Delay(300);
                using var socket = await context.WebSockets.AcceptWebSocketAsync(
                    context.WebSockets.WebSocketRequestedProtocols[0]
                );
                var buffer = new byte[100];
                while (await socket.ReceiveAsync(buffer, default) is { CloseStatus: null } message)
                {
                    seen.Enqueue($"{context.Request.Headers.Authorization} {socket.SubProtocol} {message.MessageType}");
                    await socket.SendAsync("po"u8.ToArray(), WebSocketMessageType.Text, endOfMessage: false, default);
                    await socket.SendAsync("ng"u8.ToArray(), WebSocketMessageType.Text, endOfMessage: true, default);
                }
            },
            tls: tls
        );
        var step = $"WebSocket: '{server.Url().Replace("http", "ws")}/', Headers: {{ Sec-WebSocket-Protocol: v1 }}";

        var result = await Make.Plan(
                $"Scenarios: {{ Steps: {{ {step}, Send: ping, Until: 'body == pong' }} }}",
                "{ Users: 1, Iterations: 3, SkipCertificateCheck: true, Auth: { Bearer: abc } }"
            )
            .Run();

        Assert.Equal(Enumerable.Repeat("Bearer abc v1 Text", 3), seen);
        Assert.Equal(3, result.Total.Ok);
        Assert.True(result.Metric("connect_p50") > 290);
        Assert.Equal(tls, result.Metric("tls_p50") is not null);
    }

    [Theory]
    [InlineData(200, "Not a WebSocket")]
    [InlineData(403, "HTTP 403")]
    public async Task A_server_that_does_not_upgrade_is_named(int status, string cause)
    {
        await using var server = await Servers.Kestrel(context =>
            Task.FromResult(context.Response.StatusCode = status)
        );

        var result = await Make.Plan(
                $"Users: 1\nIterations: 1\nScenarios: {{ Steps: {{ WebSocket: '{server.Url()}' }} }}"
            )
            .Run();

        Assert.Equal(cause, result.Causes());
    }

    [Theory]
    [InlineData("Send: a, SendBase64: AA==", "not both")]
    [InlineData("SendBase64: '*'", "not Base64")]
    [InlineData("Listen: 1s, Events: 2", "not both")]
    [InlineData("Send: a, MaxGap: 1s", "waits for nothing")]
    [InlineData("Until: 'status == 200'", "a message has no status")]
    [InlineData("Until: 'body == a', Interval: 1s", "only a step with")]
    public void What_cannot_be_honoured_is_refused(string keys, string problem) =>
        Assert.Contains(
            problem,
            Make.Refusal(() => Make.Plan($"Scenarios: {{ Steps: {{ WebSocket: 'ws://127.0.0.1/', {keys} }} }}"))
        );
}
