using System.Runtime.InteropServices;
using PerfOps.Engine.Steps;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Engine.Recording;

/// <summary>Everything recorded about one series, in constant memory. Not thread-safe.</summary>
internal sealed class SeriesRecorder(string name, string? fingerprint)
{
    private const int MaxKinds = 50;
    private const string OtherKinds = "Other";

    private static readonly TimeSpan MaxOverrun = TimeSpan.FromMilliseconds(250);

    private readonly DistributionBuilder latency = new();
    private readonly DistributionBuilder failed = new();
    private readonly DistributionBuilder service = new();
    private readonly DistributionBuilder lag = new();
    private readonly DistributionBuilder size = new();

    // Two digits say where the time goes, in an eighth of the memory.
    private readonly DistributionBuilder firstByte = new(significantDigits: 2);
    private readonly DistributionBuilder download = new(significantDigits: 2);
    private readonly Dictionary<string, DistributionBuilder> phases = [];
    private readonly Dictionary<string, (MetricSample First, SparseHistogramBuilder Values)> readings = [];
    private readonly Dictionary<string, long> statuses = [];
    private readonly Dictionary<string, (long Count, string? Example, TimeSpan? First)> errors = [];
    private long bytesSent;
    private long bytesReceived;
    private long redirected;
    private long untimedSuccesses;
    private long untimedFailures;
    private long outlasting;

    public SeriesKind Kind { get; init; }

    public string? Parent { get; init; }

    public bool IsSubset { get; init; }

    public bool IsConditional { get; init; }

    /// <summary>Null for a series that keeps no single requests.</summary>
    public SampleKeeper? Samples { get; init; }

    public bool CountsRedirects { get; init; }

    /// <summary>Null for a series that keeps no timeline of its own.</summary>
    public TimelineRecorder? Timeline { get; set; }

    public long Interrupted { get; set; }

    public long Dropped { get; set; }

    /// <summary>Whether readings came under more names than are kept.</summary>
    public bool LostReadings { get; private set; }

    /// <summary>Whether its steps go on well beyond the time that counts as their latency, as a stream does.</summary>
    public bool OutlastsLatency => 2 * outlasting > latency.Count + failed.Count;

    /// <summary>A time with no detail, such as that of a whole iteration.</summary>
    public void Add(TimeSpan duration, bool succeeded) => (succeeded ? latency : failed).Add(duration);

    public void AddSuccess(TimeSpan? duration, long bytes)
    {
        bytesReceived += bytes;
        if (duration is { } known)
        {
            latency.Add(known);
        }
        else
        {
            untimedSuccesses++;
        }
    }

    public void AddFailures(StepFailure failure, long count, TimeSpan now)
    {
        untimedFailures += count;
        Group(failure, count, now);
    }

    public void Add(StepSample sample)
    {
        var outcome = sample.Outcome;
        Add(sample.Latency, outcome.Failure is null);
        AddToTimeline(sample);
        bytesSent += outcome.BytesSent;
        bytesReceived += outcome.BytesReceived;

        if (sample.Ended - sample.Sent - sample.Service > MaxOverrun)
        {
            outlasting++;
        }

        if (sample.IsRedirected)
        {
            redirected++;
        }

        if (sample.Due is { } due)
        {
            lag.Add(sample.Sent - due);
        }

        if (outcome.Status is { } status)
        {
            Slot(statuses, status)++;
        }

        for (var index = 0; index < outcome.MetricSamples?.Count; index++)
        {
            Add(outcome.MetricSamples[index]);
        }

        if (outcome.Failure is { } failure)
        {
            var placeInCause = Group(failure, 1, sample.Ended);
            Samples?.Offer(sample, isFirstFailure: placeInCause <= SampleSelection.FailuresPerCause);
            return;
        }

        Samples?.Offer(sample, isFirstFailure: false);

        service.Add(sample.Service);
        size.Add(outcome.BytesReceived);
        if (outcome.FirstByte is { } waited)
        {
            firstByte.Add(waited);
            download.Add(outcome.Download);
        }

        foreach (var phase in outcome.Phases ?? [])
        {
            ref var builder = ref Slot(phases, phase.Name);
            builder ??= new DistributionBuilder(significantDigits: 2);
            builder.Add(phase.Duration);
        }
    }

    /// <param name="wanted">Which histograms to build; all when null.</param>
    public SeriesData Build(IReadOnlySet<string>? wanted = null)
    {
        var builders = new Dictionary<string, DistributionBuilder>(phases)
        {
            [DistributionNames.Latency] = latency,
            [DistributionNames.Failed] = failed,
            [DistributionNames.Service] = service,
            [DistributionNames.Lag] = lag,
            [DistributionNames.Size] = size,
            [DistributionNames.FirstByte] = firstByte,
            [DistributionNames.Download] = download,
        };
        return new SeriesData
        {
            Name = name,
            Kind = Kind,
            Parent = Parent,
            Fingerprint = fingerprint,
            IsSubset = IsSubset ? true : null,
            IsConditional = IsConditional ? true : null,
            Counts = new RequestCounts(
                latency.Count + untimedSuccesses,
                failed.Count + untimedFailures,
                Interrupted,
                Dropped,
                bytesSent,
                bytesReceived,
                CountsRedirects ? redirected : null
            ),
            Distributions = builders
                .Where(pair => pair.Value.Count > 0 && wanted?.Contains(pair.Key) != false)
                .ToDictionary(pair => pair.Key, pair => pair.Value.Build()!),
            Custom = readings.Count == 0 ? null : BuildCustomMetrics(),
            StatusCodes = new SortedDictionary<string, long>(statuses, StringComparer.Ordinal),
            Errors =
            [
                .. errors.Select(pair => new ErrorGroup(
                    Shorten(pair.Key),
                    pair.Value.Count,
                    pair.Value.Example,
                    Math.Round(pair.Value.First!.Value.TotalSeconds, 6)
                )),
            ],
            Samples = wanted is null ? Samples?.Build() : null,
        };
    }

    /// <param name="end">When the time for starting iterations was over.</param>
    public List<SeriesSlice>? BuildTimeline(TimeSpan now, TimeSpan end)
    {
        static double? Milliseconds(TimeSlice slice, double rank) =>
            slice.Latency is { } latency ? Math.Round(latency.Percentile(rank) / 1e6, 3) : null;

        return Timeline
            ?.Build(now, end)
            .ConvertAll(slice => new SeriesSlice(
                slice.Start,
                slice.Seconds,
                slice.Ok,
                slice.Failed,
                Milliseconds(slice, 50),
                Milliseconds(slice, 95)
            ));
    }

    private static ref T? Slot<T>(Dictionary<string, T> groups, string key) =>
        ref CollectionsMarshal.GetValueRefOrAddDefault(
            groups,
            groups.Count < MaxKinds || groups.ContainsKey(key) ? key : OtherKinds,
            out _
        );

    private static string Shorten(string text) => Excerpts.Start(text, ErrorGroup.MaxTextLength);

    private void AddToTimeline(StepSample sample)
    {
        if (Timeline is null)
        {
            return;
        }

        Timeline.AdvanceTo(sample.Ended);
        if (sample.Outcome.Failure is null)
        {
            Timeline.AddSuccess(sample.Latency);
        }
        else
        {
            Timeline.Failed++;
        }
    }

    /// <returns>How many have now failed for this cause.</returns>
    private long Group(StepFailure failure, long count, TimeSpan now)
    {
        ref var group = ref Slot(errors, failure.Cause);
        group.Count += count;
        group.First = Durations.Min(group.First ?? now, now);
        group.Example ??= failure.Example is { } example ? Shorten(example) : null;
        return group.Count;
    }

    private void Add(MetricSample reading)
    {
        if (readings.Count < MaxKinds && !readings.ContainsKey(reading.Name))
        {
            readings[reading.Name] = (reading, new SparseHistogramBuilder());
        }

        LostReadings |= !readings.TryGetValue(reading.Name, out var known);
        known.Values?.Add(reading.Value, reading.Times);
    }

    private Dictionary<string, CustomMetric> BuildCustomMetrics() =>
        readings.ToDictionary(
            pair => pair.Key,
            pair => new CustomMetric(pair.Value.First.Unit, pair.Value.First.Direction, pair.Value.Values.Build()!)
        );
}
