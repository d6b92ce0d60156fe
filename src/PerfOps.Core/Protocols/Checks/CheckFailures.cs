using System.Text.Json;
using System.Text.RegularExpressions;
using PerfOps.Conditions;
using PerfOps.Engine.Steps;
using PerfOps.Engine.Users;
using PerfOps.Text;

namespace PerfOps.Protocols.Checks;

/// <summary>Words the failures of checks. What a reply held reaches their examples only masked.</summary>
internal static class CheckFailures
{
    public static StepFailure Broken(Condition condition, ReplyView? reply, Iteration iteration) =>
        Describe(condition.Cause, condition, reply, iteration);

    /// <summary>What a wait comes to if it ends while this condition does not hold.</summary>
    public static StepFailure Unmet(Condition condition, ReplyView? reply, Iteration iteration) =>
        Describe($"Waited in vain until {condition.Text}", condition, reply, iteration);

    public static StepFailure NothingToExtract(Extraction extraction) =>
        new($"Nothing to extract for '{extraction.Variable}'");

    /// <summary>The failure for an error from looking into a reply; null for any other error.</summary>
    public static StepFailure? Of(Exception error) =>
        error switch
        {
            RegexParseException => new("A value does not fit its place in a regular expression"),
            RegexMatchTimeoutException => new("A regular expression took too long"),
            BodyFormatException => new(error.Message),
            JsonException or ArgumentException => new("The body is not JSON"),
            InvalidDataException or InvalidOperationException => new("Unreadable body", error.Message),
            _ => null,
        };

    /// <summary>Runs a test on a reply, and takes a body that is not the JSON or XML that it needs for a no.</summary>
    public static bool IsTrueOfJson(Func<bool> test)
    {
        try
        {
            return test();
        }
        catch (Exception error) when (error is JsonException or BodyFormatException)
        {
            return false;
        }
    }

    private static StepFailure Describe(string cause, Condition condition, ReplyView? reply, Iteration iteration)
    {
        object?[] found;
        try
        {
            found = condition.Subject.All(reply, iteration);
        }
        catch (JsonException)
        {
            return new StepFailure(cause, "The body was not JSON.");
        }
        catch (BodyFormatException error)
        {
            return new StepFailure(cause, $"{error.Message}.");
        }

        if (found.Length == 0)
        {
            return new StepFailure(cause, "It was absent.");
        }

        if (condition.IsAboutSecret)
        {
            return new StepFailure(cause);
        }

        if (condition.Subject == PartSelector.Duration)
        {
            return new StepFailure(cause, $"It was {NumberFormat.Milliseconds((double)found[0]!)}.");
        }

        return condition.Subject == PartSelector.Status
            ? new StepFailure(cause, $"It was {found[0]}.")
            : SeenValues.AddTo(new StepFailure(cause), condition.Subject, found, reply, iteration);
    }
}
