using PerfOps.Text;

namespace PerfOps.Results;

/// <summary>The metrics of a queue run that come from its <see cref="MessageCounts"/>.</summary>
internal static class MessageMetrics
{
    public static readonly Metric Lost = Of("lost", counts => counts.Lost);

    public static readonly Metric[] All =
    [
        Lost,
        Of("duplicated", counts => counts.Duplicated),
        Of("reordered", counts => counts.Reordered),
        Of("unconfirmed", counts => counts.Unconfirmed),
        Of("reconnects", counts => counts.Reconnects),
        Of("downtime", counts => counts.DowntimeMs) with
        {
            Unit = Units.Milliseconds,
        },
        Of("longest_gap", counts => counts.LongestGapMs) with
        {
            Unit = Units.Milliseconds,
            IsAdditive = false,
        },
    ];

    private static Metric Of(string name, Func<MessageCounts, double?> read) =>
        new(name, Units.Count, series => MessageCounts.Sum(series.Runs) is { } counts ? read(counts) : null)
        {
            IsOfRun = true,
            IsAdditive = true,
        };
}
