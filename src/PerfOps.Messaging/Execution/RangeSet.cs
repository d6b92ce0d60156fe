namespace PerfOps.Messaging.Execution;

/// <summary>
/// A set of numbers that mostly come in order. With too many gaps, the oldest are forgotten and count as present.
/// </summary>
internal sealed class RangeSet
{
    private const int MaxRanges = 1 << 16;

    private readonly List<(long First, long Last)> ranges = [];

    public bool Contains(long number) => After(number) is > 0 and var index && ranges[index - 1].Last >= number;

    /// <returns>False when it was there already.</returns>
    public bool Add(long number)
    {
        var index = After(number);
        if (index > 0 && ranges[index - 1].Last >= number)
        {
            return false;
        }

        var joinsBefore = index > 0 && ranges[index - 1].Last == number - 1;
        var last = number;
        if (index < ranges.Count && ranges[index].First == number + 1)
        {
            last = ranges[index].Last;
            ranges.RemoveAt(index);
        }

        if (joinsBefore)
        {
            ranges[index - 1] = (ranges[index - 1].First, last);
        }
        else
        {
            ranges.Insert(index, (number, last));
        }

        if (ranges.Count > MaxRanges)
        {
            ranges[0] = (ranges[0].First, ranges[MaxRanges / 2].Last);
            ranges.RemoveRange(1, MaxRanges / 2);
        }

        return true;
    }

    // The index of the first range that starts above the number.
    private int After(long number) =>
        ranges.Count == 0 || ranges[^1].First <= number ? ranges.Count : ~ranges.BinarySearch((number, long.MaxValue));
}
