using System.Runtime.InteropServices;
using PerfOps.Results;

namespace PerfOps.Load;

/// <summary>Everything recorded about one series, in constant memory. The caller holds the lock.</summary>
/// <param name="redact">Takes secrets out of a message.</param>
internal sealed class SeriesRecorder(TimedStep step, Func<string, string> redact)
{
    private const int MaxKinds = 50;
    private const int LongestExample = 300;
    private const string OtherKinds = "Other";

    private readonly DistributionBuilder latency = new();
    private readonly DistributionBuilder failed = new();
    private readonly DistributionBuilder service = new();
    private readonly DistributionBuilder lag = new();
    private readonly DistributionBuilder size = new();
    private readonly Dictionary<string, long> statuses = [];
    private readonly Dictionary<string, (long Count, string? Example)> errors = [];
    private long bytesSent;
    private long bytesReceived;

    public long Interrupted { get; set; }

    public long Dropped { get; set; }

    public void Add(in StepOutcome outcome, TimeSpan? due, TimeSpan sent, TimeSpan ended)
    {
        bytesSent += outcome.BytesSent;
        bytesReceived += outcome.BytesReceived;
        if (due is { } dueAt)
        {
            lag.Add(sent - dueAt);
        }

        if (outcome.Status is { } status)
        {
            Slot(statuses, status)++;
        }

        if (outcome.Failure is { } failure)
        {
            failed.Add(ended - (due ?? sent));
            ref var group = ref Slot(errors, failure.Cause);
            group.Count++;
            group.Example ??= failure.Example is { } example ? Shorten(redact(example)) : null;
            return;
        }

        latency.Add(ended - (due ?? sent));
        service.Add(ended - sent);
        size.Add(outcome.BytesReceived);
    }

    public SeriesData Build()
    {
        (string Name, Distribution? Built)[] distributions =
        [
            (DistributionNames.Latency, latency.Build()),
            (DistributionNames.Failed, failed.Build()),
            (DistributionNames.Service, service.Build()),
            (DistributionNames.Lag, lag.Build()),
            (DistributionNames.Size, size.Build()),
        ];
        return new SeriesData
        {
            Name = step.Series,
            Fingerprint = step.Fingerprint,
            Counts = new RequestCounts(latency.Count, failed.Count, Interrupted, Dropped, bytesSent, bytesReceived),
            Distributions = distributions.Where(pair => pair.Built is not null).ToDictionary(pair => pair.Name, pair => pair.Built!),
            StatusCodes = new SortedDictionary<string, long>(statuses, StringComparer.Ordinal),
            Errors = [.. errors.Select(pair => new ErrorGroup(pair.Key, pair.Value.Count, pair.Value.Example))],
        };
    }

    private static ref T? Slot<T>(Dictionary<string, T> groups, string key) => ref CollectionsMarshal.GetValueRefOrAddDefault(
        groups, groups.Count < MaxKinds || groups.ContainsKey(key) ? key : OtherKinds, out _);

    private static string Shorten(string text) => text.Length <= LongestExample ? text : text[..LongestExample] + "...";
}
