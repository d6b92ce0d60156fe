using PerfOps.Text;

namespace PerfOps.Results;

/// <summary>What became of the messages of a queue run. What the run could not tell is null.</summary>
public sealed class MessageRow
{
    private readonly MessageCounts counts;

    internal MessageRow(MessageCounts counts) => this.counts = counts;

    public long? Published => counts.Published;

    public long? Consumed => counts.Consumed;

    public long? Lost => counts.Lost;

    public long? Duplicated => counts.Duplicated;

    public long? Reordered => counts.Reordered;

    public long? Unconfirmed => counts.Unconfirmed;

    /// <summary>Messages that were still waiting at the end.</summary>
    public long? Backlog => counts.Backlog;

    public long Reconnects => counts.Reconnects;

    public double DowntimeMs => counts.DowntimeMs;

    /// <summary>The longest time for which a destination owed a message and delivered none.</summary>
    public double? LongestGapMs => counts.LongestGapMs;

    public override string ToString()
    {
        (string Word, long? Count)[] parts =
        [
            ("published", Published),
            ("consumed", Consumed),
            ("lost", Lost),
            ("duplicated", Duplicated),
            ("reordered", Reordered),
            ("unconfirmed", Unconfirmed > 0 ? Unconfirmed : null),
            ("left waiting", Backlog > 0 ? Backlog : null),
        ];
        return string.Join(
            ", ",
            parts.Where(part => part.Count is not null).Select(part => $"{NumberFormat.Count(part.Count)} {part.Word}")
        );
    }
}
