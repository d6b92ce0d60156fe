using PerfOps.Parsing;

namespace PerfOps.Plans.Readers;

/// <summary>Reads the parts of a plan that are about message brokers.</summary>
internal interface IQueueReader
{
    /// <param name="kind">Publish or Consume.</param>
    BrokerStep ReadStep(string kind, Fields fields, PlanContext context, ConnectionSettings connection);

    /// <summary>The producers and consumers of a plan's Queue.</summary>
    /// <returns>The load as the producers take it, and whether there are any.</returns>
    (BrokerStep Step, LoadShape Load, bool Publishes) ReadQueue(
        PlanContext context,
        ConnectionSettings connection,
        LoadShape load
    );
}
