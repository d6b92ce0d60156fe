using PerfOps.Messaging.Execution;
using PerfOps.Parsing;
using PerfOps.Plans;
using PerfOps.Plans.Readers;

namespace PerfOps.Messaging.Plans;

/// <summary>Reads a scenario's step that waits for one message.</summary>
internal sealed class ConsumeStepKind : IStepKind
{
    public string Key => "Consume";

    public IReadOnlyList<string> OptionalKeys => BrokerKeys.Broker;

    public Step Read(Fields step, PlanContext context, VariableScope variables)
    {
        var destination = Destinations.One(step.Required(Key), context.Templates);
        var endpoint = new BrokerReader(context, context.Connection).ReadForStep(step);
        var identity = $"{Key} {destination} {BrokerFingerprints.OfOptions(step)}";
        return new ConsumeStep(Fingerprints.OfText(identity), endpoint, destination)
        {
            AllowConsumeExisting = context.AllowConsumeExisting(step),
        };
    }
}
