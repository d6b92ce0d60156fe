using PerfOps.Engine;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Monitoring.Live;

/// <summary>Where a test stands, for a progress bar or a log line.</summary>
/// <param name="Phase">Such as "stage 2/3".</param>
/// <param name="Detail">Rate, p95 and errors.</param>
/// <param name="Share">How much of the run is done, from 0 to 1.</param>
internal sealed record RunProgress(string Phase, string Detail = "", double Share = 0)
{
    /// <summary>How long the present load is still to last; null when that is not known.</summary>
    public TimeSpan? Left { get; init; }

    /// <summary>The ages of the requests that have waited a second or more, by series; null when none has.</summary>
    public IReadOnlyDictionary<string, Distribution>? Waiting { get; init; }

    /// <param name="uncountedPhase">Names a load that no figure includes.</param>
    /// <param name="breached">A threshold that does not hold so far.</param>
    public static RunProgress Of(ILiveLoad run, string? uncountedPhase, string? breached, bool isBackingOff = false)
    {
        var load = run.Load;
        var live = run.Live();
        var elapsed = run.Clock.Now;
        var phase =
            uncountedPhase
            ?? (elapsed > run.End ? "draining" : $"stage {load.StageAt(elapsed) + 1}/{load.Stages.Count}");

        // Rate and p95 are those of the latest slice, so that a stall shows at once.
        var rate = live.Latest is { } slice ? Math.Round((slice.Ok + slice.Failed) / slice.Seconds, 1) : (double?)null;
        var p95 = live.Latest?.Latency?.Percentile(95) / 1e6;
        var detail =
            $"{Durations.Format(TimeSpan.FromSeconds(Math.Floor(elapsed.TotalSeconds)))}, "
            + $"{NumberFormat.WithUnit(rate, Units.PerSecond)}, p95 {NumberFormat.Milliseconds(p95)}, "
            + $"{NumberFormat.Plural(live.Errors, "error")}";
        if (Distribution.Merge(live.Waiting?.Values ?? []) is { } ages)
        {
            var oldest = Durations.Format(TimeSpan.FromSeconds(Math.Floor(ages.Max / 1e9)));
            detail += $", {NumberFormat.Count(ages.Count)} waiting for up to {oldest}";
        }

        var hasEnd = load.Iterations is null && run.End < Durations.MaxDuration && elapsed <= run.End;
        var share = Math.Max(elapsed / load.Duration, (double)live.Started / (load.Iterations ?? long.MaxValue));
        return new RunProgress(
            isBackingOff ? $"{phase}, backing off" : phase,
            breached is null ? detail : $"{detail}, breaching {breached}",
            uncountedPhase is not null ? 0 : Math.Min(share, 1)
        )
        {
            Left = hasEnd ? TimeSpan.FromSeconds(Math.Ceiling((run.End - elapsed).TotalSeconds)) : null,
            Waiting = live.Waiting,
        };
    }

    public override string ToString() => Detail.Length == 0 ? Phase : $"{Phase}: {Detail}";
}
