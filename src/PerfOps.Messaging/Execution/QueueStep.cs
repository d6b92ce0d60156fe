using PerfOps.Engine;
using PerfOps.Engine.Steps;
using PerfOps.Plans;
using PerfOps.Results;

namespace PerfOps.Messaging.Execution;

/// <summary>Producers and consumers. A side with none has no endpoint.</summary>
internal sealed record QueueStep(string Name, string Identity, string Target)
    : BrokerStep(Name, Identity, Target),
        IRunnableStep,
        IConsumingStep
{
    public BrokerEndpoint? Sink { get; init; }

    public BrokerEndpoint? Source { get; init; }

    public required IReadOnlyList<string> Destinations { get; init; }

    public required Payload Payload { get; init; }

    public int Producers { get; init; }

    public int Consumers { get; init; }

    /// <summary>The most connections of each side.</summary>
    public int Connections { get; init; }

    /// <summary>0 when nothing is confirmed.</summary>
    public int ConfirmWindow { get; init; }

    /// <summary>Of all consumers together.</summary>
    public double? ConsumerRate { get; init; }

    /// <summary>How long a consumer works on each message.</summary>
    public required StageCycle<TimeSpan> ConsumerDelay { get; init; }

    /// <summary>Ends a run with no producers.</summary>
    public long? Count { get; init; }

    public bool Keeps { get; init; }

    /// <summary>Whether it keeps what it makes only because nothing consumes, so that the name may be a slip.</summary>
    public bool KeepsUnasked { get; init; }

    /// <summary>Whether its one destination has a name that was made up.</summary>
    public bool IsUnnamed { get; init; }

    /// <summary>
    /// Whether another host publishes for its consumers, so that they wait for what is still under way at the end.
    /// </summary>
    public bool HasPartner { get; init; }

    public bool KnowsItsOwn => Sink is not null;

    /// <summary>Whether every message that it publishes is meant to reach its own consumers.</summary>
    public bool Follows => Sink is not null && Source is { Capabilities.IsFiltered: false };

    // Messages can be followed only where one host, or one pair, has a queue to itself.
    public override BrokerStep Split(ExecutionSegment segment, QueueRole role, string? runName)
    {
        int Part(int count) => count == 0 ? 0 : (int)Math.Max(1, segment.SizeOf(count));

        var names = IsUnnamed && runName is not null ? [$"perfops-{runName}"] : Destinations;
        var part = this with
        {
            Destinations =
                Sink is null || Source is null || segment.Count == 1
                    ? names
                    : [.. names.Select(name => FormattableString.Invariant($"{name}-{segment.Index + 1}"))],
            Producers = Part(Producers),
            Consumers = Part(Consumers),
            ConsumerRate = ConsumerRate / segment.Count,
            Count = Count is { } all ? Math.Max(1, segment.SizeOf(all)) : null,
        };
        return role switch
        {
            QueueRole.Sender => part with
            {
                Source = null,
                Consumers = 0,
                Keeps = true,
                Metrics = [],
                OtherSeries = [.. OtherSeries.Except([MessageCounts.ConsumeSeries])],
            },
            QueueRole.Receiver => part with
            {
                Sink = null,
                Producers = 0,
                ConfirmWindow = 0,
                HasPartner = true,
                OtherSeries = [MessageCounts.ConsumeSeries, MessageCounts.ConnectSeries],
            },
            _ => part,
        };
    }

    public IStepAction CreateAction(StepServices services) => new QueueAction(this, services);
}
