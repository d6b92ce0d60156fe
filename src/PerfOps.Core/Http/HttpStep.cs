using System.Buffers;
using System.Globalization;
using PerfOps.Load;
using PerfOps.Plans;

namespace PerfOps.Http;

/// <summary>Sends one request, follows its redirects, and reads the answer to its last byte.</summary>
internal sealed class HttpStep(RequestStep step, HttpTransport transport) : IStep
{
    private const int MaxRedirects = 10;

    private static readonly string[] StatusNames =
        [.. Enumerable.Range(0, 1000).Select(code => code.ToString(CultureInfo.InvariantCulture))];

    private readonly Hop first = Hop.First(step);

    public async ValueTask<StepOutcome> RunAsync(CancellationToken cancellation)
    {
        var hop = first;
        var outcome = default(StepOutcome);
        try
        {
            for (var redirects = 0; redirects <= MaxRedirects; redirects++)
            {
                using var request = hop.ToMessage(transport.Version);
                using var response = await transport.SendAsync(request, cancellation);
                var status = (int)response.StatusCode;
                outcome = outcome with { Status = StatusNames[status], BytesSent = outcome.BytesSent + (hop.Body?.Length ?? 0) };
                outcome = outcome with { BytesReceived = outcome.BytesReceived + await Drain(response.Content, cancellation) };
                if (step.ExpectStatus.Contains(status) || hop.Follow(response) is not { } next)
                {
                    return outcome with { Failure = Judge(status) };
                }

                hop = next;
            }

            return outcome with { Failure = new("Too many redirects", $"Still redirected after {MaxRedirects} hops.") };
        }
        catch (Exception error) when (error is HttpRequestException or IOException && !cancellation.IsCancellationRequested)
        {
            return outcome with { Failure = HttpFailures.Classify(error, hop.Uri) };
        }
    }

    private static async ValueTask<long> Drain(HttpContent content, CancellationToken cancellation)
    {
        var stream = await content.ReadAsStreamAsync(cancellation);
        var buffer = ArrayPool<byte>.Shared.Rent(16 * 1024);
        try
        {
            long total = 0;
            while (await stream.ReadAsync(buffer, cancellation) is > 0 and var count)
            {
                total += count;
            }

            return total;
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(buffer);
        }
    }

    private Failure? Judge(int status) => step.ExpectStatus.Count switch
    {
        0 => status < 400 ? null : new Failure($"HTTP {status}"),
        _ when step.ExpectStatus.Contains(status) => null,
        _ => new Failure($"HTTP {status}", $"Expected {string.Join(" or ", step.ExpectStatus)}."),
    };
}
