using System.Text.Json;
using System.Text.Json.Serialization;
using PerfOps.Load;
using PerfOps.Plans;
using PerfOps.Results;

namespace PerfOps.Cluster;

/// <summary>
/// All that the coordinator wants of a worker right now. Each order is answered by one report of the worker's whole
/// state, so one that is lost or repeated does no harm, and a silence on either side is a loss of the other.
/// </summary>
/// <param name="SentAt">In UTC ticks, on the coordinator's clock.</param>
/// <param name="Run">The number of the run that is meant, from 1; 0 before the first.</param>
internal sealed record Order(string Coordinator, long SentAt, int Run)
{
    /// <summary>Until the worker says that it has it.</summary>
    public Job? Job { get; init; }

    /// <summary>In UTC ticks, on the worker's clock.</summary>
    public long? StartAt { get; init; }

    public string? Abort { get; init; }

    public bool WantsTimeline { get; init; }

    /// <summary>The test is over, and the worker is free.</summary>
    public bool IsLast { get; init; }
}

/// <summary>One host's part of one run.</summary>
/// <param name="Share">Of everything, unless scenarios are placed.</param>
/// <param name="ClockOffset">How far the worker's clock is ahead.</param>
internal sealed record Job(Parcel Parcel, Share Share, long Seed, TimeSpan WarmUp, TimeSpan ClockOffset)
{
    public Dictionary<string, Share>? Placed { get; init; }

    public QueueRole Role { get; init; }

    /// <summary>A level that a search tries, in place of the plan's loads.</summary>
    public Level? Level { get; init; }
}

internal sealed record Level(LoadModel Model, double Height, TimeSpan Length, TimeSpan Pacing);

internal enum Phase
{
    Idle,
    Preparing,
    Ready,
    Running,
    Done,
}

/// <param name="Echo">When the order was sent.</param>
/// <param name="ReceivedAt">When it came, in UTC ticks on the worker's clock.</param>
internal sealed record Report(long Echo, long ReceivedAt, int Run, Phase Phase)
{
    /// <summary>Everything so far, as histograms, whose size is bounded by the spread of the samples at any rate.</summary>
    public Run? Figures { get; init; }

    public LiveFigures? Live { get; init; }

    /// <summary>Why it will not, or could not, do its part.</summary>
    public string? Refusal { get; init; }
}

/// <summary>An idle agent's answer to a roll call.</summary>
internal sealed record Greeting(string Name, string? Group, string? Version);

internal static class Wire
{
    public static string Write<T>(T message) => JsonSerializer.Serialize(message, typeof(T), WireContext.Default);

    /// <summary>Null when it is no such message.</summary>
    public static T? Read<T>(string text)
        where T : class
    {
        try
        {
            return (T?)JsonSerializer.Deserialize(text, typeof(T), WireContext.Default);
        }
        catch (JsonException)
        {
            return null;
        }
    }
}

[JsonSourceGenerationOptions(
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true,
    MaxDepth = 256,
    GenerationMode = JsonSourceGenerationMode.Metadata
)]
[JsonSerializable(typeof(Order))]
[JsonSerializable(typeof(Report))]
[JsonSerializable(typeof(Greeting))]
internal sealed partial class WireContext : JsonSerializerContext;
