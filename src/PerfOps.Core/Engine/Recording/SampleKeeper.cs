using PerfOps.Engine.Steps;
using PerfOps.Engine.Transcripts;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Engine.Recording;

/// <summary>Keeps a series' first failures and slowest requests, in bounded memory. Not thread-safe.</summary>
/// <param name="startedAt">The moment at which the run's clock stood at zero.</param>
internal sealed class SampleKeeper(DateTimeOffset startedAt, Secrets secrets)
{
    private const int MaxBodyLength = 2000;

    private readonly List<Lazy<RequestSample>> firstFailures = [];
    private readonly PriorityQueue<Lazy<RequestSample>, TimeSpan> slowest = new();
    private TimeSpan slowEnough = TimeSpan.MinValue;

    public void Offer(StepSample sample, bool isFirstFailure)
    {
        var latency = sample.Latency;
        if (isFirstFailure || latency > slowEnough)
        {
            Keep(sample, latency, isFirstFailure);
        }
    }

    /// <returns>Null when there are none.</returns>
    public List<RequestSample>? Build()
    {
        var kept = firstFailures.Union(slowest.UnorderedItems.Select(item => item.Element));
        return SampleSelection.Of(kept.Select(sample => sample.Value)) is [_, ..] samples ? samples : null;
    }

    private void Keep(StepSample sample, TimeSpan latency, bool isFirstFailure)
    {
        var outcome = sample.Outcome;
        var exchange = outcome.Describe?.Invoke();
        var bare = new RequestSample(
            startedAt + sample.Sent,
            Math.Round(latency.TotalMilliseconds, 3),
            outcome.Status,
            outcome.Failure is { } failure ? Excerpts.Start(failure.Cause, ErrorGroup.MaxTextLength) : null,
            sample.TraceId
        );

        // While a target gets slower, each request displaces another, so masking waits until the end.
        var kept = new Lazy<RequestSample>(() => bare with { ResponseBody = MaskedBody(exchange) });
        if (isFirstFailure)
        {
            firstFailures.Add(kept);
        }

        slowest.Enqueue(kept, latency);
        if (slowest.Count > SampleSelection.Slowest)
        {
            slowest.Dequeue();
            slowest.TryPeek(out _, out slowEnough);
        }
    }

    private string? MaskedBody(Exchange? exchange)
    {
        if (exchange?.ResponseBody is not { Length: > 0 } body)
        {
            return null;
        }

        var mask = new SecretMask(secrets);
        exchange.Teach(mask);

        // Masking comes first for the sake of names in the markup, and again for what decoding has uncovered.
        return Excerpts.Start(mask.Text(PageText.IfLongerThan(MaxBodyLength, mask.Text(body))), MaxBodyLength);
    }
}
