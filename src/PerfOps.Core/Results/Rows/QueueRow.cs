namespace PerfOps.Results;

/// <summary>A queue or a topic. What the broker does not say is null.</summary>
public sealed class QueueRow
{
    internal QueueRow(string name, long? depth, long? consumers)
    {
        Name = name;
        Depth = depth;
        Consumers = consumers;
    }

    public string Name { get; }

    public long? Depth { get; }

    public long? Consumers { get; }

    public override string ToString() => Name;
}
