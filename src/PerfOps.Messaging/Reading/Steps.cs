using PerfOps.Load;
using PerfOps.Messaging.Running;
using PerfOps.Plans;
using PerfOps.Results;

namespace PerfOps.Messaging.Reading;

/// <summary>A step that takes messages off destinations.</summary>
internal interface IConsuming
{
    /// <summary>Null when it has no consumers.</summary>
    Endpoint? Source { get; }

    IReadOnlyList<string> Destinations { get; }

    /// <summary>Whether what it takes is what the plan itself has published, so that it can tell anything else.</summary>
    bool KnowsItsOwn { get; }
}

/// <summary>Producers and consumers. A side with none has no endpoint.</summary>
internal sealed record QueueStep(string Name, string Identity, string Target)
    : BrokerStep(Name, Identity, Target),
        IRigged,
        IConsuming
{
    public Endpoint? Sink { get; init; }

    public Endpoint? Source { get; init; }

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

    public TimeSpan ConsumerDelay { get; init; }

    /// <summary>Ends a run with no producers.</summary>
    public long? Count { get; init; }

    public bool Keeps { get; init; }

    /// <summary>Whether its one destination has a name that was made up.</summary>
    public bool IsUnnamed { get; init; }

    /// <summary>Whether another host publishes for its consumers, so that they wait for what is still under way at the end.</summary>
    public bool HasPartner { get; init; }

    public bool KnowsItsOwn => Sink is not null;

    // Messages can be followed only where one host, or one pair, has a queue to itself.
    public override BrokerStep Split(Share share, QueueRole role, string? runName)
    {
        int Part(int count) => count == 0 ? 0 : (int)Math.Max(1, share.Of(count));

        var names = IsUnnamed && runName is not null ? [$"perfops-{runName}"] : Destinations;
        var part = this with
        {
            Destinations =
                Sink is null || Source is null || share.Count == 1
                    ? names
                    : [.. names.Select(name => FormattableString.Invariant($"{name}-{share.Index + 1}"))],
            Producers = Part(Producers),
            Consumers = Part(Consumers),
            ConsumerRate = ConsumerRate / share.Count,
            Count = Count is { } all ? Math.Max(1, share.Of(all)) : null,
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
                OtherSeries = [MessageCounts.ConsumeSeries],
            },
            _ => part,
        };
    }

    public IRig Build(RigHost host) => new QueueRig(this, host);
}

internal sealed record PublishStep(string Identity, Endpoint Sink, string Destination, Payload Payload)
    : BrokerStep($"publish {Destination}", Identity, Sink.Name),
        IRigged
{
    public IRig Build(RigHost host) => new PublishRig(this, host);
}

internal sealed record ConsumeStep(string Identity, Endpoint Source, string Destination)
    : BrokerStep($"consume {Destination}", Identity, Source.Name),
        IRigged,
        IConsuming
{
    public IReadOnlyList<string> Destinations => [Destination];

    public bool KnowsItsOwn => false;

    public IRig Build(RigHost host) => new ConsumeRig(this, host);
}
