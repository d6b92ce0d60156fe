using PerfOps.Results;

namespace PerfOps.Monitoring.Live;

/// <summary>What each of a run's latest seconds has added to it.</summary>
/// <param name="length">How far it reaches back.</param>
internal sealed class RecentPast(TimeSpan length)
{
    private readonly Queue<Run> seconds = new();
    private Run? last;
    private long lastStarted;
    private TimeSpan? unansweredSince;

    /// <summary>For how long at least an iteration has been under way while no request at all has ended.</summary>
    public TimeSpan Silence { get; private set; }

    public void Add(Run soFar, long started, TimeSpan now)
    {
        var added = soFar with
        {
            Seconds = soFar.Seconds - (last?.Seconds ?? 0),
            Series = SeriesGrowth.Between(last?.Series, soFar.Series),
            Journeys = SeriesGrowth.Between(last?.Journeys, soFar.Journeys),
        };
        seconds.Enqueue(added);
        if (seconds.Count > length.TotalSeconds)
        {
            seconds.Dequeue();
        }

        if (added.Series.Any(series => series.Counts!.Count > 0))
        {
            unansweredSince = null;
        }
        else if (started > lastStarted)
        {
            unansweredSince ??= now;
        }

        Silence = now - (unansweredSince ?? now);
        last = soFar;
        lastStarted = started;
    }

    /// <summary>The latest seconds as one run.</summary>
    public Run Within(TimeSpan window)
    {
        var parts = seconds.TakeLast((int)window.TotalSeconds).ToList();
        var latest = parts[^1];
        return latest with
        {
            Seconds = parts.Sum(part => part.Seconds),
            Series = [.. latest.Series.Select(series => SeriesSummary.Of(series.Name, parts).Pooled())],
            Journeys = latest.Journeys?.Select(series => SeriesSummary.OfJourney(series.Name, parts).Pooled()).ToList(),
        };
    }
}
