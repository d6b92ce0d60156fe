using System.Runtime.InteropServices;
using System.Text.Json;

namespace PerfOps.Formats.Importing;

/// <summary>What a file says about one series in one run.</summary>
/// <param name="units">The series' units by metric, which all its runs share.</param>
internal sealed class SeriesDraft(string name, Dictionary<string, string> units)
{
    private const int MaxKinds = 50;
    private const double Largest = 1e30;

    private readonly SparseHistogramBuilder latency = new();
    private readonly SparseHistogramBuilder failedLatency = new();
    private readonly OrderedDictionary<
        string,
        (SampleUnit Unit, SparseHistogramBuilder Values, bool IsStated, bool IsExact)
    > own = [];
    private readonly Dictionary<string, long> errors = [];
    private readonly Dictionary<string, double> firstFailures = [];
    private Dictionary<string, long>? statuses;
    private Dictionary<string, double>? stated;
    private long untimedSuccesses;

    public string Name => name;

    /// <summary>
    /// Metrics that are complete already. They stand in for those that <see cref="Own"/> would gather.
    /// </summary>
    public IReadOnlyDictionary<string, CustomMetric>? Measured { get; set; }

    /// <summary>
    /// The whole series, where a format has counted it by other means. It stands in for all the rest.
    /// </summary>
    public SeriesData? Complete { get; set; }

    public long RequestCount { get; private set; }

    public JsonElement? Parameters { get; set; }

    public SeriesKind Kind { get; set; } = SeriesKind.Benchmark;

    public string? Parent { get; set; }

    public bool IsSubset { get; set; }

    public long? BytesSent { get; set; }

    public long? BytesReceived { get; set; }

    public Dictionary<string, string> Digests { get; } = [];

    /// <summary>Ready-made figures by the names of built-in metrics, with times in milliseconds.</summary>
    public Dictionary<string, double> Stated => stated ??= [];

    /// <summary>States the figure, if the file does.</summary>
    public void State(string metric, double? value)
    {
        if (value is { } known)
        {
            Stated[metric] = known;
        }
    }

    /// <summary>One of the series' own samples, which are its latency if they are times.</summary>
    public void Sample(double value, SampleUnit unit, Location at, long times = 1)
    {
        if (unit.IsTime)
        {
            latency.Add(Scaled(CustomMetrics.Sample, value * 1e6, unit, at), times);
        }
        else
        {
            Own(CustomMetrics.Sample, value, unit, at, times: times);
        }
    }

    /// <summary>
    /// A value of a further metric. One that is named like a built-in metric gets <c>own_</c> in front.
    /// </summary>
    /// <param name="isStated">Whether it is a ready-made figure and no sample.</param>
    public void Own(
        string metric,
        double value,
        SampleUnit unit,
        Location at,
        bool isStated = false,
        bool isExact = false,
        long times = 1
    )
    {
        metric = OwnName(metric);
        own.TryAdd(metric, (unit.For(metric), new SparseHistogramBuilder(), isStated, isExact));
        own[metric].Values.Add(Scaled(metric, value, unit, at), times);
    }

    public static string OwnName(string metric)
    {
        var name = CustomMetrics.Normalise(metric).Trim('_');
        return name.Length == 0 || MetricCatalog.IsReserved(name) ? "own_" + name : name;
    }

    /// <summary>One request of a log.</summary>
    /// <param name="milliseconds">Null when the log has no time for it.</param>
    /// <param name="status">Empty when the log has none.</param>
    /// <param name="endedAt">In milliseconds since 1970; null when the log does not say.</param>
    public void Request(double? milliseconds, bool succeeded, ReadOnlySpan<char> status, double? endedAt = null)
    {
        RequestCount++;
        if (milliseconds is { } known)
        {
            (succeeded ? latency : failedLatency).Add(known * 1e6);
        }
        else if (succeeded)
        {
            untimedSuccesses++;
        }

        if (!status.IsEmpty)
        {
            statuses ??= [];
            Count(statuses, status);
        }

        if (!succeeded)
        {
            Fail(
                status switch
                {
                    [] => "Failed",
                    ['1' or '2' or '3', _, _] => $"Failed with HTTP {status}",
                    ['4' or '5', _, _] => $"HTTP {status}",
                    _ => $"Status {status}",
                },
                endedAt
            );
        }
    }

    /// <summary>A failure with no time of its own.</summary>
    public void Fail(string cause, double? endedAt = null)
    {
        Count(errors, cause);
        if (endedAt is { } time && errors.ContainsKey(cause))
        {
            firstFailures[cause] = Math.Min(time, firstFailures.GetValueOrDefault(cause, time));
        }
    }

    /// <param name="origin">When the run's timeline starts, in milliseconds since 1970; null when it has none.</param>
    public SeriesData Build(double? origin = null)
    {
        var histograms = new[] { (DistributionNames.Latency, latency), (DistributionNames.Failed, failedLatency) }
            .Where(pair => pair.Item2.Count > 0)
            .ToDictionary(pair => pair.Item1, pair => pair.Item2.Build()!);
        var successes = latency.Count + untimedSuccesses;
        return new SeriesData
        {
            Name = name,
            Kind = Kind,
            Parent = Parent,
            IsSubset = IsSubset ? true : null,
            Parameters = Parameters,
            Digests = Digests.Count > 0 ? Digests : null,
            Stated = stated,
            Counts =
                successes > 0 || errors.Count > 0
                    ? new RequestCounts(successes, errors.Values.Sum(), 0, 0, BytesSent, BytesReceived)
                    : null,
            Distributions = histograms.Count > 0 ? histograms : null,
            StatusCodes = statuses,
            Errors =
                errors.Count > 0
                    ?
                    [
                        .. errors.Select(pair => new ErrorGroup(
                            pair.Key,
                            pair.Value,
                            FirstSeconds: firstFailures.TryGetValue(pair.Key, out var first)
                                ? (first - origin) / 1000
                                : null
                        )),
                    ]
                    : null,
            Custom =
                own.Count == 0
                    ? Measured
                    : own.ToDictionary(
                        pair => pair.Key,
                        pair => new CustomMetric(
                            pair.Value.Unit.Name,
                            pair.Value.Unit.Direction,
                            pair.Value.Values.Build()!,
                            pair.Value.IsStated ? true : null,
                            pair.Value.IsExact ? true : null
                        )
                    ),
        };
    }

    private static void Count(Dictionary<string, long> counts, ReadOnlySpan<char> key)
    {
        var lookup = counts.GetAlternateLookup<ReadOnlySpan<char>>();
        key = key[..Math.Min(key.Length, 200)];
        CollectionsMarshal.GetValueRefOrAddDefault(
            lookup,
            counts.Count < MaxKinds || lookup.ContainsKey(key) ? key : "Other",
            out _
        )++;
    }

    private double Scaled(string metric, double value, SampleUnit unit, Location at)
    {
        if (!units.TryAdd(metric, unit.Name) && units[metric] != unit.Name)
        {
            throw at.Error(
                $"'{name}' is in '{unit.Name}' here, and in '{units[metric]}' before. Give each a series of its own."
            );
        }

        if (unit.IsTime && value < 0)
        {
            throw at.Error("a time cannot be negative.");
        }

        if (Math.Abs(value * unit.Scale) < Largest)
        {
            return value * unit.Scale;
        }

        throw at.Error("the value is too large.");
    }
}
