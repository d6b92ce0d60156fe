using PerfOps.Plans;
using PerfOps.Plans.Readers;
using PerfOps.Protocols;

namespace PerfOps.Messaging.Plans;

/// <summary>Adds message brokers to the protocols that the core has.</summary>
internal sealed class MessagingProtocol : IQueueReader
{
    /// <summary>Every kind of step that the module's cmdlets can read.</summary>
    public static IReadOnlyList<IStepKind> AllStepKinds { get; } =
    [.. ProtocolList.StepKinds, new PublishStepKind(), new ConsumeStepKind()];

    /// <summary>The same environment, in which a plan may use every kind of step, and a queue.</summary>
    public static PlanEnvironment AddTo(PlanEnvironment environment) =>
        environment with
        {
            StepKinds = AllStepKinds,
            QueueReader = new MessagingProtocol(),
        };

    public (BrokerStep Step, LoadShape Load, bool Publishes) ReadQueue(PlanContext context, LoadShape load) =>
        new QueueReader(context, context.Connection).Read(load);
}
