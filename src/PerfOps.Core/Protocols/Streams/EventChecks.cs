using PerfOps.Conditions;
using PerfOps.Engine.Steps;
using PerfOps.Engine.Users;
using PerfOps.Protocols.Checks;

namespace PerfOps.Protocols.Streams;

/// <summary>
/// Holds all the events of one stream against a step's checks. What is expected must be in some event, what is ruled
/// out in none, and a variable gets its value from the latest event that has one.
/// </summary>
internal sealed class EventChecks(ReplyChecks checks, Iteration iteration)
{
    private readonly List<Condition> awaited = [.. checks.Expect.Where(one => IsAboutEvents(one) && !one.IsNegated)];
    private readonly List<Extraction> notFound = [.. checks.Extractions];

    /// <returns>Null unless the event holds what is ruled out.</returns>
    public StepFailure? Take(ReplyView item)
    {
        foreach (var condition in checks.Expect)
        {
            if (
                condition.IsNegated
                && IsAboutEvents(condition)
                && Has(condition.Subject, item)
                && !condition.Holds(item, iteration)
            )
            {
                return CheckFailures.Broken(condition, item, iteration);
            }
        }

        awaited.RemoveAll(condition => condition.HoldsLeniently(item, iteration));
        foreach (var extraction in checks.Extractions)
        {
            if (Has(extraction.Selector, item) && extraction.TryTake(item, iteration))
            {
                notFound.Remove(extraction);
            }
        }

        return null;
    }

    /// <param name="last">The last event, with the status and the duration of the whole stream.</param>
    public StepFailure? Finish(ReplyView last)
    {
        var ofStream = checks.Expect.Where(condition => !IsAboutEvents(condition) && !condition.Holds(last, iteration));
        if (awaited.Concat(ofStream).FirstOrDefault() is { } broken)
        {
            return CheckFailures.Broken(broken, last, iteration);
        }

        var missing = notFound.Find(extraction =>
            !CheckFailures.IsTrueOfJson(() => extraction.TryTake(last, iteration))
        );
        return missing is null ? null : CheckFailures.NothingToExtract(missing);
    }

    private static bool IsAboutEvents(Condition condition) =>
        condition.Subject.ReadsBody || condition.Subject == PartSelector.Event;

    private bool Has(Selector selector, ReplyView item) =>
        CheckFailures.IsTrueOfJson(() => selector.First(item, iteration) is not null);
}
