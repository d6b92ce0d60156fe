using System.Globalization;

namespace PerfOps.Protocols.Http.Messages;

/// <summary>Reads how long a server asks a client to stay away.</summary>
internal static class RetryAfter
{
    /// <returns>Null when the reply does not say, or says it in no known way.</returns>
    public static TimeSpan? Of(HttpReply reply, DateTimeOffset now)
    {
        var text = reply.Header(ReplyParts.RetryAfter)?.Trim();
        if (double.TryParse(text, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var seconds))
        {
            return double.IsNaN(seconds) ? null : TimeSpan.FromSeconds(Math.Clamp(seconds, 0, int.MaxValue));
        }

        // A date is by the server's clock, which need not agree with this machine's.
        return DateOf(text) - (DateOf(reply.Header(ReplyParts.Date)) ?? now);
    }

    private static DateTimeOffset? DateOf(string? text) =>
        DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var date)
            ? date
            : null;
}
