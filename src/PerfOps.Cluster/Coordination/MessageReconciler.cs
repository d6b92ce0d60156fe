using PerfOps.Plans;
using PerfOps.Results;

namespace PerfOps.Cluster.Coordination;

/// <summary>Works out what became of messages whose two ends were counted on different hosts.</summary>
internal static class MessageReconciler
{
    public static Run Settle(Run merged, List<Run> parts, Plan plan)
    {
        var sides = parts.Where(run => run.Messages is not null).ToLookup(run => run.Messages!.Consumed is null);
        if (
            MessageCounts.Sum([.. sides[true]]) is not { } sent
            || MessageCounts.Sum([.. sides[false]]) is not { } taken
        )
        {
            return merged;
        }

        // An unconfirmed message that did arrive hides a lost one here. It has failed the run's confirms in any case.
        var missing = Math.Max(
            0,
            (sent.Published - (sent.Unconfirmed ?? 0) - (taken.Consumed - (taken.Duplicated ?? 0))) ?? 0
        );
        var isWhole = merged.AbortReason is null && plan.Queue!.DeliversOnce;
        var isDrained = taken.Backlog == 0;
        var waiting = isWhole && !isDrained ? missing : 0;

        // Consumers know when a message was due only if it comes, so they cannot tell a loss from a pause.
        var hasAllCome = missing == 0 && sent.Unconfirmed is null or 0;
        return merged with
        {
            Timeline = TimelineOfConsumers(parts),
            Series =
            [
                .. merged
                    .Series.OrderBy(series => series.Kind == SeriesKind.Connection)
                    .Select(series =>
                        series.Name == MessageCounts.ConsumeSeries ? AsConsumed(series, waiting) : series
                    ),
            ],
            Messages = taken with
            {
                Published = sent.Published,
                Unconfirmed = sent.Unconfirmed,
                Lost = isWhole && (isDrained || missing == 0) ? missing : null,
                Backlog = isWhole ? waiting : null,
                Reconnects = sent.Reconnects + taken.Reconnects,
                DowntimeMs = Math.Max(sent.DowntimeMs, taken.DowntimeMs),
                LongestGapMs = hasAllCome ? taken.LongestGapMs : null,
            },
        };
    }

    /// <param name="waiting">The messages that had not come when the time for draining was over.</param>
    private static SeriesData AsConsumed(SeriesData series, long waiting)
    {
        series = series with { IsSubset = true };
        if (waiting == 0)
        {
            return series;
        }

        return series with
        {
            Counts = series.Counts! with { Failed = series.Counts.Failed + waiting },
            Errors =
            [
                new ErrorGroup("Timeout", waiting, "It was still under way when the time for draining was over."),
            ],
        };
    }

    // The senders' slices time their confirmations, whereas the timeline of a queue shows the consumers.
    private static IReadOnlyList<TimeSlice> TimelineOfConsumers(List<Run> parts)
    {
        static Run WithoutConfirmations(Run run)
        {
            if (run.Messages?.Consumed is not null)
            {
                return run;
            }

            return run with
            {
                Timeline = [.. run.Timeline.Select(slice => slice with { Ok = 0, Latency = null })],
            };
        }

        return RunMerger.Merge([.. parts.Select(run => (new HostTotals(""), WithoutConfirmations(run)))]).Timeline;
    }
}
