using PerfOps.Text;

namespace PerfOps.Plans;

/// <summary>The pauses between the tries of a step.</summary>
/// <param name="Backoff">What each pause is multiplied by to give the next.</param>
internal sealed record RetryDelay(TimeSpan First, double Backoff, TimeSpan Max)
{
    public static readonly RetryDelay Default = new(TimeSpan.Zero, Backoff: 1, Max: TimeSpan.FromSeconds(30));

    /// <param name="retry">From 1.</param>
    /// <param name="retryAfter">The pause that the target has asked for, if any.</param>
    /// <returns>Null when the target asks for more than the longest pause, so that there must be no retry.</returns>
    public TimeSpan? Before(int retry, TimeSpan? retryAfter)
    {
        if (retryAfter > Max)
        {
            return null;
        }

        var seconds = Math.Min(First.TotalSeconds * Math.Pow(Backoff, retry - 1), Max.TotalSeconds);
        return Durations.Max(TimeSpan.FromSeconds(seconds), retryAfter ?? TimeSpan.Zero);
    }
}
