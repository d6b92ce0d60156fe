using PerfOps.Parsing;

namespace PerfOps.Binding.Options;

/// <summary>The parameters of a run of producers and consumers.</summary>
internal sealed record QueueOptions
{
    /// <summary>The names of the queues, or a table for the keys that the cmdlet has no parameter for.</summary>
    public Field? Queue { get; init; }

    public string? ConsumerUri { get; init; }

    public int? Producers { get; init; }

    public int? Consumers { get; init; }

    public TimeSpan? Interval { get; init; }

    public TimeSpan? StartDelay { get; init; }

    public double? ConsumerRate { get; init; }

    public TimeSpan? ConsumerDelay { get; init; }

    public int? ConfirmWindow { get; init; }

    public int? Prefetch { get; init; }

    public int? Connections { get; init; }

    public Field? Option { get; init; }

    public bool? Keep { get; init; }

    public PlanTable ToTable() =>
        new()
        {
            { "Name", Queue?.Node is MapNode ? null : Queue },
            { nameof(ConsumerUri), ConsumerUri },
            { nameof(Producers), Producers },
            { nameof(Consumers), Consumers },
            { nameof(Interval), Interval },
            { nameof(StartDelay), StartDelay },
            { nameof(ConsumerRate), ConsumerRate },
            { nameof(ConsumerDelay), ConsumerDelay },
            { nameof(ConfirmWindow), ConfirmWindow },
            { nameof(Prefetch), Prefetch },
            { nameof(Connections), Connections },
            { nameof(Option), Option },
            { nameof(Keep), Keep },
            (Queue?.Node as MapNode)?.Entries ?? [],
        };
}
