using System.Text.Json;
using System.Text.RegularExpressions;
using PerfOps.Conditions;
using PerfOps.Engine.Steps;
using PerfOps.Engine.Users;
using PerfOps.Templates;
using PerfOps.Text;

namespace PerfOps.Protocols.Checks;

/// <summary>
/// Words the failures of checks. Their examples go into results, so those quote no text of a reply, which may hold a
/// secret. The text goes into <see cref="StepFailure.Seen"/>.
/// </summary>
internal static class CheckFailures
{
    private const int MaxValuesShown = 5;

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
            JsonException or ArgumentException => new("The body is not JSON"),
            InvalidDataException or InvalidOperationException => new("Unreadable body", error.Message),
            _ => null,
        };

    /// <summary>Runs a test on a reply, and takes a body that is not JSON for a no.</summary>
    public static bool IsTrueOfJson(Func<bool> test)
    {
        try
        {
            return test();
        }
        catch (JsonException)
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

        var isStatus = condition.Subject == PartSelector.Status;
        var shown = found.Take(MaxValuesShown).Select(value => isStatus ? $"{value}" : Show(value));
        var values = string.Join(", ", shown) + (found.Length > MaxValuesShown ? ", ..." : "");
        var hasText = !isStatus && Array.Exists(found, value => value is string or JsonText { Text: ['[' or '{', ..] });
        return hasText ? new StepFailure(cause) { Seen = values } : new StepFailure(cause, $"It was {values}.");
    }

    private static string Show(object? value) =>
        value switch
        {
            null => "null",
            string text => $"'{text}'",
            _ => Escapes.None(value),
        };
}
