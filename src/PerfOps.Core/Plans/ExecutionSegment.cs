namespace PerfOps.Plans;

/// <summary>
/// One host's part of a load. Arrivals, users and feed rows are dealt out to the segments in turn, like cards.
/// </summary>
/// <param name="Index">Which segment this is, from 0.</param>
/// <param name="Count">How many segments there are.</param>
internal sealed record ExecutionSegment(int Index, int Count)
{
    public static readonly ExecutionSegment Whole = new(0, 1);

    /// <summary>How many of so many items fall to this segment. The sizes of all segments add up exactly.</summary>
    public long SizeOf(long all) => all <= Index ? 0 : ((all - Index - 1) / Count) + 1;

    /// <summary>The index among all items of one of this segment's own. Both count from 0.</summary>
    public long GlobalIndex(long own) => (own * Count) + Index;

    /// <summary>One of so many equal parts of this segment.</summary>
    public ExecutionSegment Subdivide(int index, int parts) => new((int)GlobalIndex(index), Count * parts);
}
