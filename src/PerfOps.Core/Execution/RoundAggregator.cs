using PerfOps.Results;

namespace PerfOps.Execution;

/// <summary>
/// Adds up the rounds of one session. They share their processes and their minute, so together they are one run.
/// </summary>
internal static class RoundAggregator
{
    public static Run Add(Run? sum, Run round) => Sum(sum is null ? [round] : [sum, round]);

    /// <param name="rounds">At least one. Each may be a sum itself, and may have series that the others lack.</param>
    public static Run Sum(IReadOnlyList<Run> rounds)
    {
        rounds = [.. OnOneClock(rounds)];
        var series = rounds.SelectMany(round => round.Series).Select(one => one.Name).Distinct();
        var journeys = rounds.SelectMany(round => round.Journeys ?? []).Select(one => one.Name).Distinct().ToList();
        return rounds[0] with
        {
            Seconds = rounds.Sum(round => round.Seconds),
            AbortReason = rounds.Select(round => round.AbortReason).FirstOrDefault(reason => reason is not null),
            Series = [.. series.Select(name => SeriesSummary.Of(name, rounds).Pooled())],
            Journeys =
                journeys.Count == 0
                    ? null
                    : journeys.ConvertAll(name => SeriesSummary.OfJourney(name, rounds).Pooled()),
            Messages = MessageCounts.Sum(rounds),
            Iterations = rounds.Select(round => round.Iterations).Aggregate(Add),
            Resources = null,
            Timeline = [],
            Warnings = [],
        };
    }

    private static IEnumerable<Run> OnOneClock(IReadOnlyList<Run> rounds)
    {
        var elapsed = 0.0;
        foreach (var round in rounds)
        {
            yield return round with
            {
                Series = [.. round.Series.Select(series => series.Delayed(elapsed))],
            };
            elapsed += round.Seconds ?? 0;
        }
    }

    private static IterationCounts? Add(IterationCounts? before, IterationCounts? more) =>
        before is null || more is null
            ? null
            : before with
            {
                Started = before.Started + more.Started,
                Succeeded = before.Succeeded + more.Succeeded,
                Seconds = before.Seconds + more.Seconds,
                Wanted = before.Wanted + more.Wanted,
            };
}
