using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Text;
using PerfOps.Outputs.Metrics.Abstractions;

namespace PerfOps.Outputs.Metrics.Prometheus;

/// <summary>
/// Serves the latest batch to whoever scrapes it. Prometheus' own client needs ASP.NET Core, which pwsh lacks.
/// </summary>
internal sealed class PrometheusEndpoint : IMetricSink
{
    private static readonly TimeSpan RequestTimeout = TimeSpan.FromSeconds(5);

    private readonly TcpListener listener;
    private volatile string page = "";

    public PrometheusEndpoint(IPEndPoint address)
    {
        listener = new TcpListener(address);
        try
        {
            listener.Start();
        }
        catch (SocketException error)
        {
            listener.Dispose();
            throw new PerfOpsException($"Cannot listen on {address}: {error.Message}.", error);
        }

        _ = AcceptAll();
    }

    public static string Format(MetricBatch batch)
    {
        static string Quote(string value) =>
            value
                .Replace(@"\", @"\\", StringComparison.Ordinal)
                .Replace("\"", "\\\"", StringComparison.Ordinal)
                .Replace("\n", @"\n", StringComparison.Ordinal);

        var text = new StringBuilder();
        foreach (
            var family in batch.Points.GroupBy(point => $"perfops_{point.Name}{(point.Added is null ? "" : "_total")}")
        )
        {
            text.Append(
                CultureInfo.InvariantCulture,
                $"# TYPE {family.Key} {(family.First().Added is null ? "gauge" : "counter")}\n"
            );
            foreach (var point in family)
            {
                text.Append(
                    CultureInfo.InvariantCulture,
                    $"{family.Key}{{{string.Join(',', point.Tags.Select(tag => $"{tag.Key}=\"{Quote(tag.Value)}\""))}}} {point.Value}\n"
                );
            }
        }

        return text.ToString();
    }

    public Task SendAsync(MetricBatch batch, CancellationToken stop)
    {
        page = Format(batch);
        return Task.CompletedTask;
    }

    public void Dispose() => listener.Dispose();

    private async Task AcceptAll()
    {
        try
        {
            while (true)
            {
                _ = Serve(await listener.AcceptSocketAsync());
            }
        }
        catch (Exception error) when (error is SocketException or InvalidOperationException)
        {
            // The test is over.
        }
    }

    private async Task Serve(Socket socket)
    {
        using var deadline = new CancellationTokenSource(RequestTimeout);
        using var stream = new NetworkStream(socket, ownsSocket: true);
        using var reader = new StreamReader(stream, Encoding.Latin1);
        try
        {
            while (await reader.ReadLineAsync(deadline.Token) is { Length: > 0 })
            {
                // Every request gets the same answer.
            }

            var body = Encoding.UTF8.GetBytes(page);
            var head =
                "HTTP/1.1 200 OK\r\nContent-Type: text/plain; version=0.0.4; charset=utf-8\r\nContent-Length: "
                + $"{body.Length}\r\nConnection: close\r\n\r\n";
            await stream.WriteAsync((byte[])[.. Encoding.ASCII.GetBytes(head), .. body], deadline.Token);
        }
        catch (Exception error) when (error is IOException or OperationCanceledException)
        {
            // The scraper has gone.
        }
    }
}
