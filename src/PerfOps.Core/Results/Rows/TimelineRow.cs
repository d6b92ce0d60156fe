using PerfOps.Text;

namespace PerfOps.Results;

/// <summary>One slice of one run. Rates count iterations a second; the rest counts requests that ended in it.</summary>
public sealed class TimelineRow
{
    private readonly TimeSlice slice;

    internal TimelineRow(int run, TimeSlice slice)
    {
        Run = run;
        this.slice = slice;
    }

    public int Run { get; }

    public double StartSeconds => slice.Start;

    public double DurationSeconds => slice.Seconds;

    public double? Users => slice.Users;

    public double? WantedRate => slice.Wanted / slice.Seconds;

    public double AchievedRate => slice.Started / slice.Seconds;

    public double Rps => slice.Ok / slice.Seconds;

    public long Ok => slice.Ok;

    public long Failed => slice.Failed;

    public long Dropped => slice.Dropped;

    public double? P50Ms => slice.Latency?.Percentile(50) / 1e6;

    public double? P95Ms => slice.Latency?.Percentile(95) / 1e6;

    public double? P99Ms => slice.Latency?.Percentile(99) / 1e6;

    public double? MaxMs => slice.Latency?.Max / 1e6;

    public override string ToString() => $"run {Run} at {NumberFormat.Number(StartSeconds)} s";
}
