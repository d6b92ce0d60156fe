namespace PerfOps.Plans.Readers;

/// <summary>Reads a plan's Queue key, which only the assembly with the brokers' clients can do.</summary>
internal interface IQueueReader
{
    /// <returns>
    /// The producers and consumers as a step, the load as the producers take it, and whether there are any.
    /// </returns>
    (BrokerStep Step, LoadShape Load, bool Publishes) ReadQueue(PlanContext context, LoadShape load);
}
