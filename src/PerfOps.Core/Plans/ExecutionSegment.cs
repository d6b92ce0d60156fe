namespace PerfOps.Plans;

/// <summary>One host's part of a load: of all arrivals, users and feed rows, counted from 0, every so many from its index on.</summary>
internal sealed record ExecutionSegment(int Index, int Count)
{
    public static readonly ExecutionSegment Whole = new(0, 1);

    /// <summary>How many of so many are this host's. The shares add up exactly.</summary>
    public long SizeOf(long all) => all <= Index ? 0 : ((all - Index - 1) / Count) + 1;

    /// <summary>The place among all of this host's own item.</summary>
    public long GlobalIndex(long own) => (own * Count) + Index;
}
