namespace PerfOps.Parsing;

internal sealed record ListNode(Location At, IReadOnlyList<DataNode> Items) : DataNode(At);
