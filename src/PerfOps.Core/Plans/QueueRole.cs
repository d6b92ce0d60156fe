namespace PerfOps.Plans;

/// <summary>What one host does in a queue run.</summary>
internal enum QueueRole
{
    Both,
    Sender,
    Receiver,
}
