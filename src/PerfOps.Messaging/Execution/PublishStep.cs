using PerfOps.Engine;
using PerfOps.Messaging.Abstractions;
using PerfOps.Plans;

namespace PerfOps.Messaging.Execution;

internal sealed record PublishStep(string Identity, BrokerEndpoint Sink, string Destination, Payload Payload)
    : BrokerStep($"publish {Destination}", Identity, Sink.Name),
        IRunnableStep
{
    public IRunResource Build(StepServices services) => new PublishAction(this, services);
}
