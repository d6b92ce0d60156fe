using PerfOps.Conditions;

namespace PerfOps.Plans;

/// <summary>What every kind of step has. Each protocol derives its own step from this.</summary>
/// <param name="Identity">What makes this the same step in another run: no origin, no header and no secret.</param>
/// <param name="Target">What it puts load on, such as an origin. It must be safe to show.</param>
internal abstract record Step(string Name, string Identity, string Target)
{
    /// <summary>A second default name, by which rules and stored results of released versions know it.</summary>
    public string? FormerName { get; init; }

    public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(30);

    public ThinkTime ThinkTime { get; init; }

    public OnFailure OnFailure { get; init; }

    public int Retries { get; init; }

    public RetryDelay RetryDelay { get; init; } = RetryDelay.Default;

    /// <summary>Whether it has no series, and so no part in any figure.</summary>
    public bool IsUntimed { get; init; }

    /// <summary>Whether it is still taken when a failure before it has ended the iteration.</summary>
    public bool RunsAlways { get; init; }

    /// <summary>The step is left out unless all of these hold.</summary>
    public IReadOnlyList<Condition> If { get; init; } = [];

    /// <summary>Null unless it is repeated until a condition holds.</summary>
    public Polling? Polling { get; init; }

    /// <summary>The time that it is meant to take, which its timeout comes on top of.</summary>
    public virtual TimeSpan PlannedDuration => TimeSpan.Zero;

    /// <summary>
    /// The reason that a gate shows for not repeating a run with this step in it. A step that only reads returns null.
    /// </summary>
    public virtual string? SideEffect => $"the step '{Name}' may write";

    /// <summary>
    /// Where it connects to, if that is known before the run. An agent checks this against its allow-list.
    /// </summary>
    public virtual Uri? KnownAddress => null;

    /// <summary>Whether the plan's base URL decides its target, so that it can compare two deployments.</summary>
    public virtual bool UsesBaseUri => false;

    /// <summary>Whether it may report metrics whose names are known only once it has run.</summary>
    public virtual bool AddsMetrics => false;

    /// <summary>Whether it may receive a stream of events, and so report their metrics.</summary>
    public virtual bool MayStream => false;

    /// <summary>Only the name, since the rest may hold secrets.</summary>
    public sealed override string ToString() => Name;
}
