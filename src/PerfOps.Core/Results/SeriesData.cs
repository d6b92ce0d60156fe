using System.Text.Json;
using System.Text.Json.Serialization;

namespace PerfOps.Results;

/// <summary>What one run holds about one series: measurements of our own, or figures that a file states.</summary>
internal sealed record SeriesData
{
    public required string Name { get; init; }

    /// <summary>Equal for equal requests, whatever their base URL and secrets.</summary>
    public string? Fingerprint { get; init; }

    /// <summary>What describes the series, for a tolerance file to select it by.</summary>
    public JsonElement? Parameters { get; init; }

    /// <summary>True for timed code, which is judged on its median and has no throughput to speak of.</summary>
    public bool? IsBenchmark { get; init; }

    /// <summary>True when its requests are also part of another series, so that no total includes it.</summary>
    public bool? IsSubset { get; init; }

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

    /// <summary>Ready-made figures by metric name. They beat what its samples give, if it has any.</summary>
    public IReadOnlyDictionary<string, double>? Stated { get; init; }
}

/// <param name="Redirected">
/// How many of the Ok and Failed requests were answered with a redirect. Null where that is unknown: in older files, in
/// imports, and for steps that are not HTTP.
/// </param>
internal sealed record RequestCounts(
    long Ok,
    long Failed,
    long Interrupted,
    long Dropped,
    long? BytesSent = null,
    long? BytesReceived = null,
    long? Redirected = null
)
{
    [JsonIgnore]
    public long Count => Ok + Failed + Interrupted;

    /// <summary>Requests that failed or could not be started.</summary>
    [JsonIgnore]
    public long Errors => Failed + Dropped;

    /// <summary>Requests with a known outcome, which an interrupted one lacks.</summary>
    [JsonIgnore]
    public long Outcomes => Ok + Errors;

    public RequestCounts Plus(RequestCounts other) =>
        new(
            Ok + other.Ok,
            Failed + other.Failed,
            Interrupted + other.Interrupted,
            Dropped + other.Dropped,
            BytesSent + other.BytesSent,
            BytesReceived + other.BytesReceived,
            Redirected + other.Redirected
        );
}

internal sealed record ErrorGroup(string Cause, long Count, string? Example = null);

internal static class DistributionNames
{
    /// <summary>Successful requests, from when each was due.</summary>
    public const string Latency = "latency";

    /// <summary>Failed requests, from when each was due.</summary>
    public const string Failed = "failed";

    /// <summary>Successful requests, from when each was sent.</summary>
    public const string Service = "service";

    /// <summary>From due to sent: the generator's own delay.</summary>
    public const string Lag = "lag";

    /// <summary>The body of each successful reply, in bytes.</summary>
    public const string Size = "size";

    public const string Dns = "dns";
    public const string Connect = "connect";
    public const string Tls = "tls";
    public const string FirstByte = "first_byte";
    public const string Download = "download";

    /// <summary>The parts of a request. The first three have a sample only for each new connection.</summary>
    public static readonly string[] Phases = [Dns, Connect, Tls, FirstByte, Download];
}
