namespace PerfOps.Parsing;

/// <summary>A list in a data file or a parameter.</summary>
internal sealed record ListNode(Location At, IReadOnlyList<DataNode> Items) : DataNode(At);
