using PerfOps.Scaffolding;
using PerfOps.Templates;

namespace PerfOps.Formats.Plans.Requests;

/// <summary>Translates the built-in variables of Postman and of .http files, such as <c>{{$guid}}</c>.</summary>
internal static partial class DynamicVariables
{
    private const string Epoch = "epoch";

    /// <summary>The placeholders that a translation may use, and so no variable of the plan may be named.</summary>
    public static readonly string[] Reserved = [.. Placeholders.Names, Epoch];

    /// <returns>Text with <see cref="Marks"/>; null for a name that is none of them.</returns>
    public static string? Translate(string name, ImportSession session)
    {
        if (!name.StartsWith('$'))
        {
            return null;
        }

        var words = name.Split([' ', '(', ')', ','], StringSplitOptions.RemoveEmptyEntries);
        if (Equivalent(words) is { } same)
        {
            return same;
        }

        if (StandIn(words[0]) is not { } standIn)
        {
            return null;
        }

        session.Note("A plan has nothing just like these variables, so a value of a similar kind stands in", name);
        return standIn;
    }

    private static string? Equivalent(string[] words) =>
        words switch
        {
            ["$guid" or "$uuid" or "$randomUUID" or "$random.uuid"] => Marks.Of("uuid"),
            ["$isoTimestamp"] or ["$datetime", "iso8601"] => Marks.Of("timestamp"),
            ["$timestamp"] => Marks.Of(Epoch),
            ["$timestamp", var amount, var unit] when Whole(amount) is { } count && OffsetUnit(unit) is { } own =>
                Marks.Of(string.Create(CultureInfo.InvariantCulture, $"{Epoch} {count}{own}")),
            ["$randomInt" or "$random.integer"] => Marks.Of("rand_int 0 1000"),

            // The upper end is not part of the range in either tool.
            ["$randomInt" or "$random.integer", var low, var high] when Whole(low) < Whole(high) => Marks.Of(
                string.Create(CultureInfo.InvariantCulture, $"rand_int {Whole(low)} {Whole(high) - 1}")
            ),
            ["$random.alphanumeric", var length] when Whole(length) is > 0 and < 10_000 => Marks.Of(
                $"rand_string {length}"
            ),
            ["$randomEmail" or "$randomExampleEmail" or "$random.email"] => Marks.Of("rand_string 10") + "@example.com",
            ["$processEnv" or "$dotenv", var variable] => FromEnvironment(variable),
            [var only] when only.StartsWith("$env.", StringComparison.Ordinal) => FromEnvironment(
                only["$env.".Length..]
            ),
            _ => null,
        };

    private static string? StandIn(string name) =>
        name switch
        {
            "$timestamp" => Marks.Of(Epoch),
            "$datetime" or "$localDatetime" => Marks.Of("timestamp"),
            "$randomBoolean" => "true",
            _ when !name.StartsWith("$random", StringComparison.Ordinal) => null,
            _ when name.StartsWith("$randomDate", StringComparison.Ordinal) => Marks.Of("timestamp"),
            _ => Marks.Of(NumberName().IsMatch(name) ? "rand_int 1 1000" : "rand_string 10"),
        };

    private static string? OffsetUnit(string unit) =>
        unit switch
        {
            "M" => "mo",
            "y" or "w" or "d" or "h" or "m" or "s" => unit,
            _ => null,
        };

    private static string? FromEnvironment(string variable) =>
        EnvironmentName().IsMatch(variable) ? Marks.Of(Marks.EnvironmentPrefix + variable) : null;

    private static long? Whole(string word) =>
        int.TryParse(word, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var number) ? number : null;

    [GeneratedRegex("Int$|[Ii]nteger|[Ff]loat|Price|Number|Account$|itude$")]
    private static partial Regex NumberName();

    [GeneratedRegex(@"^[A-Za-z_][A-Za-z0-9_]*\z")]
    private static partial Regex EnvironmentName();
}
