using System.IO.Compression;
using System.Net;
using System.Text.Json;
using PerfOps.Serving;
using PerfOps.Storage;

namespace PerfOps.Diagnosis.Traces;

/// <summary>Takes spans by OTLP over HTTP, on loopback. Metrics and logs are accepted, and dropped.</summary>
internal sealed class OtlpReceiver : IDisposable
{
    private const int MaxBodyBytes = 16 * 1024 * 1024;
    private const string Json = "application/json";

    private readonly HttpServer server;
    private volatile Action<ReportedSpan>? take;
    private int refusedCount;

    /// <param name="port">0 for any that is free.</param>
    public OtlpReceiver(int port) =>
        server = new HttpServer(
            new IPEndPoint(IPAddress.Loopback, port),
            (request, _) => Task.FromResult(Answer(request)),
            problem => $"Telemetry: cannot listen for spans on port {port}. {problem}",
            maxBodyBytes: MaxBodyBytes
        );

    public string Endpoint => $"http://{server.Address}";

    /// <summary>Is given each span, on any thread. While it is null, nothing is parsed.</summary>
    public Action<ReportedSpan>? Take
    {
        get => take;
        set => take = value;
    }

    /// <summary>How many batches could not be read, so that spans are missing.</summary>
    public int RefusedCount => refusedCount;

    /// <summary>
    /// The standard variables that send a service's spans here at once, and only those of requests that ask for it.
    /// </summary>
    public Dictionary<string, string> Variables() =>
        new()
        {
            ["OTEL_EXPORTER_OTLP_ENDPOINT"] = Endpoint,
            ["OTEL_EXPORTER_OTLP_TRACES_ENDPOINT"] = $"{Endpoint}/v1/traces",
            ["OTEL_EXPORTER_OTLP_PROTOCOL"] = "http/protobuf",
            ["OTEL_EXPORTER_OTLP_TRACES_PROTOCOL"] = "http/protobuf",
            ["OTEL_TRACES_EXPORTER"] = "otlp",
            ["OTEL_METRICS_EXPORTER"] = "none",
            ["OTEL_LOGS_EXPORTER"] = "none",
            ["OTEL_TRACES_SAMPLER"] = "parentbased_always_off",
            ["OTEL_BSP_SCHEDULE_DELAY"] = "200",
            ["OTEL_BSP_MAX_QUEUE_SIZE"] = "131072",

            // Node's agent would otherwise ask each cloud's metadata address where it runs.
            ["OTEL_NODE_RESOURCE_DETECTORS"] = "env,host,os,process",
        };

    public void Dispose() => server.Dispose();

    private static ReadOnlyMemory<byte> Unpacked(ServedRequest request)
    {
        var body = request.Body ?? throw new InvalidDataException();
        if (
            !request
                .Headers.GetValueOrDefault("Content-Encoding", "")
                .Contains("gzip", StringComparison.OrdinalIgnoreCase)
        )
        {
            return body;
        }

        using var unpacking = new GZipStream(new MemoryStream(body.ToArray()), CompressionMode.Decompress);
        return TextFile.ReadBytes(unpacking, "A batch of spans", MaxBodyBytes);
    }

    private static void Read(ReadOnlyMemory<byte> body, bool isJson, Action<ReportedSpan> take)
    {
        using var document = isJson ? JsonDocument.Parse(body) : null;
        foreach (var span in document is null ? OtlpProtobuf.Read(body) : OtlpJson.Read(document.RootElement))
        {
            take(span);
        }
    }

    private ServedReply Answer(ServedRequest request)
    {
        var isJson = request
            .Headers.GetValueOrDefault("Content-Type", "")
            .Contains("json", StringComparison.OrdinalIgnoreCase);
        var (type, empty) = isJson ? (Json, "{}") : ("application/x-protobuf", "");
        if (request.Method != "POST")
        {
            return new ServedReply(405, type, empty);
        }

        try
        {
            if (take is { } taker && request.Path is "/v1/traces" or "/")
            {
                Read(Unpacked(request), isJson, taker);
            }

            return new ServedReply(200, type, empty);
        }
        catch (Exception error)
            when (error is InvalidDataException or JsonException or InvalidOperationException or PerfOpsException)
        {
            Interlocked.Increment(ref refusedCount);
            return new ServedReply(400, type, empty);
        }
    }
}
