namespace PerfOps.Messaging.Abstractions;

/// <summary>What decides how a RabbitMQ queue can be read without harm.</summary>
/// <param name="Type">classic, quorum or stream.</param>
/// <param name="IsAutoDelete">Whether it goes with its last consumer; null when the user may not ask.</param>
internal sealed record QueueTraits(string Type, bool? IsAutoDelete, long Depth, long Consumers)
{
    public bool IsStream => Type == "stream";

    /// <summary>Whether a consumer may come and go without the queue going too.</summary>
    public bool OutlivesConsumer => IsAutoDelete == false || Type != "classic";

    /// <summary>Refuses a run whose consumers would take the queue with them when they leave.</summary>
    public void RefuseIfConsumersDeleteIt(string queue, string remedy)
    {
        if (IsAutoDelete == true && Consumers == 0)
        {
            throw new PerfOpsException(
                $"'{queue}' is an auto-delete queue, which would go with its messages "
                    + $"when the run's consumers leave. {remedy}"
            );
        }
    }
}
