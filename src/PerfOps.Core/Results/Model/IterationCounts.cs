using System.Text.Json.Serialization;

namespace PerfOps.Results;

/// <summary>Wanted against achieved load.</summary>
/// <param name="Succeeded">Iterations in which every step succeeded.</param>
/// <param name="Seconds">The time during which iterations could start.</param>
/// <param name="WarmUpRequests">Requests that the target saw but no figure includes.</param>
/// <param name="Wanted">Null for unpaced users, who want no particular rate.</param>
/// <param name="MeanUsers">Null in the open model.</param>
internal sealed record IterationCounts(
    long Started,
    long Succeeded,
    double Seconds,
    long WarmUpRequests,
    long? Wanted = null,
    double? MeanUsers = null
)
{
    [JsonIgnore]
    public double? SucceededPercentOfWanted => Wanted > 0 ? 100.0 * Succeeded / Wanted : null;
}
