using System.Text.Json.Serialization;
using PerfOps.Plans;

namespace PerfOps.Cluster.Protocol;

/// <summary>One host's part of one run.</summary>
/// <param name="Segment">Of everything, unless scenarios are placed.</param>
/// <param name="ClockOffset">How far the worker's clock is ahead.</param>
internal sealed record WorkerJob(
    PlanBundle Parcel,
    [property: JsonPropertyName("Share")] ExecutionSegment Segment,
    long Seed,
    TimeSpan WarmUp,
    TimeSpan ClockOffset
)
{
    public Dictionary<string, ExecutionSegment>? Placed { get; init; }

    public QueueRole Role { get; init; }

    /// <summary>A level that a search tries, in place of the plan's loads.</summary>
    public LoadOverride? Level { get; init; }
}
