namespace PerfOps.Plans;

/// <summary>A step on a message broker, whose details only the assembly with the brokers' clients knows.</summary>
internal abstract record BrokerStep(string Name, string Identity, string Target) : Step(Name, Identity, Target)
{
    /// <summary>The series that it records beside its own.</summary>
    public IReadOnlyList<string> OtherSeries { get; init; } = [];

    /// <summary>The metrics that it adds to the run.</summary>
    public IReadOnlyList<string> Metrics { get; init; } = [];

    /// <summary>Whether each message should be consumed exactly once, with no selector and no copies.</summary>
    public bool DeliversOnce { get; init; }

    /// <summary>Who publishes and who consumes, in words.</summary>
    public string? Description { get; init; }

    /// <summary>Whether the user has agreed that it takes messages from a queue that was there before.</summary>
    public bool AllowConsumeExisting { get; init; }

    public override string? SideEffect => $"the step '{Name}' sends or takes messages";

    /// <summary>One host's part of the producers and consumers.</summary>
    public virtual BrokerStep Split(ExecutionSegment segment, QueueRole role, string? runName) => this;
}
