namespace PerfOps.Formats.AccessLogs.Replay;

/// <summary>
/// How many arrivals are due in each interval of a replay. The intervals widen so that they stay few.
/// </summary>
internal sealed class ArrivalCounts
{
    private const int MaxIntervals = 200_000;

    // The number of arrivals up to the end of each interval.
    private List<long> totals = [0];
    private double width = 0.1;
    private long second;
    private long inSecond;

    public long Total => totals[^1];

    public long BusiestSecond { get; private set; }

    /// <summary>Counts an arrival that is due no earlier than the one before.</summary>
    public void Add(TimeSpan due)
    {
        while (due.TotalSeconds / width >= MaxIntervals)
        {
            totals = [.. totals.Chunk(10).Select(chunk => chunk[^1])];
            width *= 10;
        }

        while (totals.Count <= IndexOf(due))
        {
            totals.Add(Total);
        }

        totals[^1]++;
        inSecond = (long)due.TotalSeconds == second ? inSecond + 1 : 1;
        second = (long)due.TotalSeconds;
        BusiestSecond = Math.Max(BusiestSecond, inSecond);
    }

    public double Before(TimeSpan moment)
    {
        var index = IndexOf(moment);
        if (index >= totals.Count)
        {
            return Total;
        }

        var share = Math.Max(0, (moment.TotalSeconds / width) - index);
        return double.Lerp(index == 0 ? 0 : totals[index - 1], totals[index], share);
    }

    // The slack keeps 0.3 s in the fourth tenth, though floating point makes the quotient a hair less than 3.
    private int IndexOf(TimeSpan moment) => (int)((moment.TotalSeconds / width) + 1e-7);
}
