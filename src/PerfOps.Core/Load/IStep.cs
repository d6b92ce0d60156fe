using PerfOps.Plans;
using PerfOps.Results;

namespace PerfOps.Load;

/// <summary>One timed action of any protocol. Many users call it at once, from any thread.</summary>
internal interface IStep
{
    /// <summary>Whether its protocol has redirects. For any other step their number is unknown, not zero.</summary>
    bool ReportsRedirects => false;

    /// <summary>Must end soon after cancellation. An exception counts as a failure of the step.</summary>
    ValueTask<StepOutcome> RunAsync(Iteration iteration, CancellationToken cancellation);
}

/// <summary>Why a step failed.</summary>
/// <param name="Cause">One of few values, since failures are grouped by it.</param>
/// <param name="IsUnreachable">Whether the target could not be reached at all.</param>
/// <param name="GeneratorFault">A warning, when this machine and not the target was at fault.</param>
internal sealed record Failure(
    string Cause,
    string? Example = null,
    bool IsUnreachable = false,
    string? GeneratorFault = null
)
{
    public override string ToString() => $"{Cause}. {Example}".TrimEnd();
}

/// <summary>A part of a step's time, under one of <see cref="DistributionNames.Phases"/>.</summary>
internal readonly record struct Phase(string Name, TimeSpan Duration);

/// <summary>A value of the step's own.</summary>
internal sealed record Reading(string Name, double Value, string Unit, MetricDirection Direction = default);

/// <param name="Failure">Null on success.</param>
/// <param name="Status">Null when nothing answered.</param>
internal readonly record struct StepOutcome(
    Failure? Failure = null,
    string? Status = null,
    long BytesSent = 0,
    long BytesReceived = 0
)
{
    /// <summary>The step's own time, where that is less than the call took.</summary>
    public TimeSpan? Duration { get; init; }

    /// <summary>Whether the step itself stated its duration, so that nothing may be taken off it.</summary>
    public bool IsDurationStated { get; init; }

    /// <summary>How long the generator kept the step from starting. It counts as lag, and so as latency.</summary>
    public TimeSpan Waited { get; init; }

    /// <summary>What it took to open a connection, if one was opened.</summary>
    public Phase[]? Phases { get; init; }

    /// <summary>Null for a step that has no such parts.</summary>
    public TimeSpan? FirstByte { get; init; }

    public TimeSpan Download { get; init; }

    public IReadOnlyList<Reading>? Readings { get; init; }
}

/// <summary>A step of a plan, ready to run.</summary>
/// <param name="Action">Null for a pause.</param>
internal sealed record TimedStep(string Series, Step Plan, IStep? Action, string? Fingerprint = null);

/// <summary>A scenario, ready to run.</summary>
internal sealed record Journey(string Name, double Weight, IReadOnlyList<TimedStep> Steps)
{
    public IReadOnlyDictionary<string, object>? Settings { get; init; }

    public FeedCursor? Feed { get; init; }

    public IReadOnlyList<TimedStep> UserSetup { get; init; } = [];

    public IReadOnlyList<TimedStep> UserTeardown { get; init; } = [];

    public IReadOnlyList<TimedStep> Measured { get; } = [.. Steps.Where(step => step.Action is not null)];

    /// <summary>Whether its users have an identity, which must outlast an iteration even when iterations arrive at a rate.</summary>
    public bool KeepsUsers => UserSetup.Count + UserTeardown.Count > 0 || Feed?.Order == FeedOrder.PerUser;
}

/// <summary>A load, and the journeys that share it.</summary>
internal sealed record LoadGroup(LoadShape Load, IReadOnlyList<Journey> Journeys)
{
    /// <summary>Makes a model that sends by itself, from the run's parts and a seed; null for the general ones.</summary>
    public Func<LoadGroup, RunParts, long, ILoadModel>? OwnModel { get; init; }
}
