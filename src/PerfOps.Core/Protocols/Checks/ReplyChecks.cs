using PerfOps.Conditions;
using PerfOps.Engine.Steps;
using PerfOps.Engine.Users;
using PerfOps.Templates;

namespace PerfOps.Protocols.Checks;

/// <summary>What a step of any protocol waits for, expects of its reply, and takes from it.</summary>
internal sealed class ReplyChecks
{
    public static readonly ReplyChecks None = new();

    public Condition[] Until { get; init; } = [];

    public Condition[] Expect { get; init; } = [];

    public Extraction[] Extractions { get; init; } = [];

    /// <summary>Whether Until asks about a variable that the same step extracts.</summary>
    public bool ExtractsForUntil { get; init; }

    public bool IsEmpty => Until.Length + Expect.Length + Extractions.Length == 0;

    public IEnumerable<Selector> Selectors =>
        Until.Concat(Expect).Select(condition => condition.Subject).Concat(Extractions.Select(one => one.Selector));

    /// <summary>Whether the plan says for itself which statuses are right.</summary>
    public bool JudgesStatus => Until.Concat(Expect).Any(condition => condition.Subject == PartSelector.Status);

    /// <summary>Whether a condition asks for this very status, as against only not ruling it out.</summary>
    public bool AsksForStatus(ReplyView reply, Iteration iteration) =>
        Until
            .Concat(Expect)
            .Where(condition => condition.Subject == PartSelector.Status && !condition.IsNegated)
            .Where(condition => condition.Operator is ConditionOperator.Equal or ConditionOperator.Matches)
            .Any(condition => condition.Holds(reply, iteration));

    /// <summary>The first condition of Until that does not hold yet; null when the wait is over.</summary>
    public Condition? FindUnmet(ReplyView? reply, Iteration iteration)
    {
        if (ExtractsForUntil && !TakeWhatIsThere(reply!, iteration))
        {
            return Until[0];
        }

        foreach (var condition in Until)
        {
            if (!condition.HoldsLeniently(reply, iteration))
            {
                return condition;
            }
        }

        return null;
    }

    /// <summary>Holds a final reply against Expect, and then extracts from it.</summary>
    public StepFailure? Inspect(ReplyView reply, Iteration iteration)
    {
        foreach (var condition in Expect)
        {
            if (!condition.Holds(reply, iteration))
            {
                return CheckFailures.Broken(condition, reply, iteration);
            }
        }

        foreach (var extraction in Extractions)
        {
            if (!extraction.TryTake(reply, iteration))
            {
                return CheckFailures.NothingToExtract(extraction);
            }
        }

        return null;
    }

    /// <summary>
    /// Adds what one reply shows to the outcome of its step: a failure, or that Until does not hold yet.
    /// </summary>
    public StepOutcome Judge(StepOutcome outcome, ReplyView reply, Iteration iteration)
    {
        try
        {
            if (FindUnmet(reply, iteration) is { } unmet)
            {
                return outcome with { Unmet = CheckFailures.Unmet(unmet, reply, iteration) };
            }

            return Inspect(reply, iteration) is { } failure ? outcome with { Failure = failure } : outcome;
        }
        catch (Exception error) when (CheckFailures.Of(error) is { } failure)
        {
            return outcome with { Failure = failure };
        }
        finally
        {
            reply.Dispose();
        }
    }

    /// <summary>Extracts from a reply that need not have everything yet.</summary>
    /// <returns>Whether the variables that Until compares now have values.</returns>
    private bool TakeWhatIsThere(ReplyView reply, Iteration iteration)
    {
        var hasAll = true;
        foreach (var extraction in Extractions)
        {
            if (!CheckFailures.IsTrueOfJson(() => extraction.TryTake(reply, iteration)))
            {
                iteration.Data.Remove(extraction.Variable);
                hasAll &= !Until.Any(condition => TemplateReader.Uses(condition.Variables, extraction.Variable));
            }
        }

        return hasAll;
    }
}
