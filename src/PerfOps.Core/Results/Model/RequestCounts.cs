using System.Text.Json.Serialization;

namespace PerfOps.Results;

/// <summary>How many requests of a series ended in each way, and the bytes that they moved.</summary>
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
