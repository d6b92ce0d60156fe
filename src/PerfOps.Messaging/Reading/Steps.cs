using PerfOps.Load;
using PerfOps.Messaging.Running;
using PerfOps.Plans;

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

    public bool KnowsItsOwn => Sink is not null;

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
