using PerfOps.Messaging.Abstractions;
using PerfOps.Messaging.Execution;
using PerfOps.Parsing;
using PerfOps.Plans;
using PerfOps.Plans.Readers;

namespace PerfOps.Messaging.Plans;

internal sealed class BrokerStepReader : IQueueReader
{
    public BrokerStep ReadStep(string kind, Fields fields, PlanContext context, ConnectionSettings connection)
    {
        var destination = Destinations.One(fields.Required(kind), context.Templates);
        var endpoint = new BrokerReader(context, connection).Read(
            fields["Broker"],
            fields["Option"],
            new BrokerUsage(Publishes: true),
            fields.Owner
        );
        var identity = $"{kind} {destination} {OptionsIdentity(fields)}";
        if (kind == "Consume")
        {
            return new ConsumeStep(Fingerprints.OfText(identity), endpoint, destination)
            {
                AllowConsumeExisting = context.AllowConsumeExisting(fields),
            };
        }

        var payload = new PayloadReader(context).Read(fields, endpoint.Capabilities);
        return new PublishStep(Fingerprints.OfText(identity + payload.Identity), endpoint, destination, payload);
    }

    public (BrokerStep Step, LoadShape Load, bool Publishes) ReadQueue(
        PlanContext context,
        ConnectionSettings connection,
        LoadShape load
    ) => new QueueReader(context, connection).Read(load);

    /// <summary>The options that shape the work, without those that say where the broker is.</summary>
    public static string OptionsIdentity(Fields fields) =>
        string.Join(
            ',',
            (fields["Option"]?.Entries() ?? [])
                .Where(pair =>
                    !((string[])["File", "Uri", "Host"]).Any(ending =>
                        pair.Entry.Key.EndsWith(ending, StringComparison.OrdinalIgnoreCase)
                    )
                )
                .Select(pair => $"{pair.Entry.Key.ToLowerInvariant()}={JsonBody.Canonical(pair.Value)}")
                .Order(StringComparer.Ordinal)
        );
}
