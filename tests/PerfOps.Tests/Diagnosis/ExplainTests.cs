using System.Globalization;
using System.IO.Compression;
using System.Net;
using System.Text;
using Microsoft.AspNetCore.Http;
using PerfOps.Diagnosis.Traces;
using static PerfOps.Tests.Diagnosis.Spans;

namespace PerfOps.Tests.Diagnosis;

[Slow]
public sealed class ExplainTests : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly HttpClient client = new();

    public void Dispose()
    {
        folder.Dispose();
        client.Dispose();
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(true, true)]
    public async Task The_receiver_takes_JSON_plain_and_packed_in_chunks(bool isPacked, bool isChunked)
    {
        var names = new List<string>();
        using var receiver = new OtlpReceiver(0) { Take = span => names.Add(span.Name) };

        var status = await Post(receiver.Endpoint, OtlpText(Server(1), Query(2, 0, 1)), isPacked, isChunked);

        Assert.Equal(HttpStatusCode.OK, status);
        Assert.Equal(["GET /orders", "query"], names);
    }

    [Theory]
    [InlineData(10, false)]
    [InlineData(20_000_000, true)]
    public async Task The_receiver_refuses_what_is_damaged_or_unpacks_beyond_its_limit(int spaces, bool isPacked)
    {
        using var receiver = new OtlpReceiver(0) { Take = _ => { } };

        var status = await Post(
            receiver.Endpoint,
            isPacked ? "{}" + new string(' ', spaces) : "{",
            isPacked,
            isChunked: false
        );

        Assert.Equal((HttpStatusCode.BadRequest, 1), (status, receiver.RefusedCount));
    }

    [Fact]
    public async Task A_rule_on_queries_traces_further_requests_within_the_plan_s_own_count()
    {
        var (untraced, traced) = (0, 0);
        var file = folder.Write("spans.json", OtlpText(Server(1)) + "\n");
        await using var server = await Servers.Kestrel(async context =>
        {
            if (context.Request.Headers.TraceParent.ToString().Split('-') is not [_, var trace, var parent, _])
            {
                Assert.Equal(0, traced);
                untraced++;
                return;
            }

            // Every second request is sampled.
            ReportedSpan[] spans =
            [
                Query(2, 1, 1),
                Query(3, 2, 1),
                Server(4) with
                {
                    ParentId = ulong.Parse(parent, NumberStyles.HexNumber, CultureInfo.InvariantCulture),
                },
            ];
            await File.AppendAllTextAsync(
                file,
                ++traced % 2 == 0 ? OtlpText(spans.Select(span => span with { TraceId = trace })) + "\n" : ""
            );
        });

        var result = await Make.Plan(
                $"{{ Users: 1, Iterations: 6, Thresholds: queries <= 1, Telemetry: {{ Traces: '{file}' }}, Scenarios: {{ Steps: {{ Path: '{server.Url()}' }} }} }}"
            )
            .Run();

        Assert.Equal((6, 6), (untraced, result.Total.Count));
        Assert.InRange(traced, 2, 6);
        Assert.Equal((CheckVerdict.Fail, 2), (result.Checks[0].Verdict, result.Checks[0].Actual));
        Assert.Contains(result.Warnings, warning => warning.Contains($"were traced ({traced / 2} of {traced})"));
    }

    [Theory]
    [InlineData("db;dur=7, total;dur=9, cache;dur=1", "db 7, cache 1")]
    [InlineData("", "")]
    public async Task A_remote_service_is_explained_by_its_header_with_no_further_request(string header, string work)
    {
        var count = 0;
        await using var server = await Servers.Kestrel(context =>
        {
            count++;
            context.Response.Headers.Append("Server-Timing", header);
            return Task.CompletedTask;
        });

        var result = await Make.UrlPlan(server.Url(), "{ Users: 1, Iterations: 5, Explain: true }").Run();

        Assert.Equal(
            (5, work),
            (count, string.Join(", ", result.Work.Select(row => $"{row.Name} {row.MsPerRequest}")))
        );
        Assert.Equal(
            work == "",
            result.Warnings.Any(warning => warning.StartsWith("Nothing showed", StringComparison.Ordinal))
        );
    }

    [Fact]
    public void A_rule_on_queries_is_refused_where_nothing_could_count_them() =>
        Assert.Contains(
            "Telemetry",
            Make.Refusal(() => Make.UrlPlan("http://localhost", "{ Thresholds: queries <= 2 }"))
        );

    private async Task<HttpStatusCode> Post(string endpoint, string json, bool isPacked, bool isChunked)
    {
        using var bytes = new MemoryStream();
        using (var writing = isPacked ? new GZipStream(bytes, CompressionLevel.Fastest) : (Stream)bytes)
        {
            writing.Write(Encoding.UTF8.GetBytes(json));
        }

        using var request = new HttpRequestMessage(HttpMethod.Post, $"{endpoint}/v1/traces")
        {
            Content = new ByteArrayContent(bytes.ToArray()),
        };
        request.Headers.TransferEncodingChunked = isChunked;
        request.Content.Headers.Add("Content-Type", "application/json");
        request.Content.Headers.Add("Content-Encoding", isPacked ? "gzip" : "identity");
        using var reply = await client.SendAsync(request);
        return reply.StatusCode;
    }
}
