namespace PerfOps.Results;

/// <summary>What became of a queue run's messages. What the run could not tell is null.</summary>
/// <param name="Consumed">Deliveries, with duplicates and each subscriber's copy.</param>
/// <param name="Backlog">Messages that were still waiting when the time for draining was over.</param>
/// <param name="Skewed">Messages that seemed to arrive before they were due, by another machine's clock.</param>
/// <param name="LongestGapMs">The longest time for which a destination owed a message and delivered none.</param>
internal sealed record MessageCounts(
    long? Published = null,
    long? Consumed = null,
    long? Lost = null,
    long? Duplicated = null,
    long? Reordered = null,
    long? Unconfirmed = null,
    long? Backlog = null,
    long Reconnects = 0,
    double DowntimeMs = 0,
    long Skewed = 0,
    double? LongestGapMs = null
)
{
    public const string PublishSeries = "publish";
    public const string ConfirmSeries = "confirm";
    public const string ConsumeSeries = "consume";
    public const string ConnectSeries = "connect";

    /// <summary>Null unless each of the runs has counts.</summary>
    public static MessageCounts? Sum(IReadOnlyList<Run> runs)
    {
        if (runs.Count == 0 || runs.Any(run => run.Messages is null))
        {
            return null;
        }

        return runs.Select(run => run.Messages!)
            .Aggregate(
                (sum, next) =>
                    new(
                        sum.Published + next.Published,
                        sum.Consumed + next.Consumed,
                        sum.Lost + next.Lost,
                        sum.Duplicated + next.Duplicated,
                        sum.Reordered + next.Reordered,
                        sum.Unconfirmed + next.Unconfirmed,
                        sum.Backlog + next.Backlog,
                        sum.Reconnects + next.Reconnects,
                        sum.DowntimeMs + next.DowntimeMs,
                        sum.Skewed + next.Skewed,
                        sum.LongestGapMs is { } gap && next.LongestGapMs is { } other ? Math.Max(gap, other) : null
                    )
            );
    }
}
