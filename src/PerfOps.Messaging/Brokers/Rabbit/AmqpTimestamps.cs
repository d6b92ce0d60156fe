using System.Globalization;

namespace PerfOps.Messaging.Brokers.Rabbit;

/// <summary>Reads the moments that an AMQP timestamp can hold.</summary>
internal static class AmqpTimestamps
{
    public const string Example = "2026-03-01T10:00:00Z";

    private static readonly string[] Formats = ["yyyy-MM-dd", "yyyy-MM-ddTHH:mmK", "yyyy-MM-ddTHH:mm:ss.FFFFFFFK"];

    /// <summary>Null unless it is a date in ISO 8601, from 1970 on. One with no offset is local time.</summary>
    public static DateTimeOffset? Parse(string text) =>
        DateTimeOffset.TryParseExact(
            text.Trim().Replace(' ', 'T'),
            Formats,
            CultureInfo.InvariantCulture,
            DateTimeStyles.AssumeLocal,
            out var moment
        )
        && moment >= DateTimeOffset.UnixEpoch
            ? moment
            : null;
}
