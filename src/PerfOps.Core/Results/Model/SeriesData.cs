using System.Text.Json;

namespace PerfOps.Results;

/// <summary>What one run holds about one series: measurements of our own, or figures that a file states.</summary>
internal sealed record SeriesData
{
    public required string Name { get; init; }

    public SeriesKind Kind { get; init; }

    /// <summary>The journey that it is a part of; null for a series that stands alone.</summary>
    public string? Parent { get; init; }

    /// <summary>A second name that rules and tolerance files may use: the path of a GraphQL operation.</summary>
    public string? FormerName { get; init; }

    /// <summary>Equal for equal requests, whatever their base URL and secrets.</summary>
    public string? Fingerprint { get; init; }

    /// <summary>What describes the series, for a tolerance file to select it by.</summary>
    public JsonElement? Parameters { get; init; }

    /// <summary>The older stored form of <see cref="SeriesKind.Benchmark"/>, which programs still read.</summary>
    public bool? IsBenchmark
    {
        get => Kind == SeriesKind.Benchmark ? true : null;
        init => Kind = value == true ? SeriesKind.Benchmark : Kind;
    }

    /// <summary>True when its requests are also part of another series, so that no total includes it.</summary>
    public bool? IsSubset { get; init; }

    /// <summary>Its kind, if it times several requests together, which makes it a subset too.</summary>
    public SeriesKind? Span
    {
        get => Kind is SeriesKind.Group or SeriesKind.Wait ? Kind : null;
        init => Kind = value ?? Kind;
    }

    /// <summary>True when its plan may leave it out of every iteration.</summary>
    public bool? IsConditional { get; init; }

    /// <summary>The cost of the call itself, which was taken off each sample.</summary>
    public double? OverheadMs { get; init; }

    /// <summary>Texts that must be the same as the baseline's, by name.</summary>
    public IReadOnlyDictionary<string, string>? Digests { get; init; }

    /// <summary>The time over which its throughput is counted, where that is not the run's.</summary>
    public double? Seconds { get; init; }

    public RequestCounts? Counts { get; init; }

    /// <summary>Keyed by the names in <see cref="DistributionNames"/>. One with no samples is left out.</summary>
    public IReadOnlyDictionary<string, Distribution>? Distributions { get; init; }

    public IReadOnlyDictionary<string, CustomMetric>? Custom { get; init; }

    public IReadOnlyDictionary<string, long>? StatusCodes { get; init; }

    public IReadOnlyList<ErrorGroup>? Errors { get; init; }

    public IReadOnlyList<RequestSample>? Samples { get; init; }

    /// <summary>Null where the run's own timeline says as much, and for a run on several hosts.</summary>
    public IReadOnlyList<SeriesSlice>? Timeline { get; init; }

    /// <summary>Ready-made figures by metric name. They beat what its samples give, if it has any.</summary>
    public IReadOnlyDictionary<string, double>? Stated { get; init; }

    /// <summary>The series with its errors on a clock that started so much earlier.</summary>
    public SeriesData Delayed(double seconds) =>
        Errors is null or []
            ? this
            : this with
            {
                Errors = [.. Errors.Select(error => error with { FirstSeconds = error.FirstSeconds + seconds })],
            };
}
