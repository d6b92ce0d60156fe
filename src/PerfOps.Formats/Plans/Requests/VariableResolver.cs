using PerfOps.Scaffolding;

namespace PerfOps.Formats.Plans.Requests;

/// <summary>
/// Fills in the <c>{{variables}}</c> of Postman and of .http files. One with a value becomes that value, one that a
/// reply sets becomes the plan's variable, and a secret or unknown one becomes an environment variable.
/// </summary>
internal sealed partial class VariableResolver(ImportSession session)
{
    private const int MaxDepth = 16;
    private const int MaxUses = 1_000_000;

    private readonly Dictionary<string, (string Text, bool IsSecret)> values = [];
    private readonly Dictionary<string, string> planNames = [];
    private readonly HashSet<string> taken = new(DynamicVariables.Reserved, StringComparer.OrdinalIgnoreCase);
    private readonly HashSet<string> extracted = [];
    private readonly HashSet<string> expanding = [];
    private long characters;
    private int uses;

    /// <summary>Resolves names that only one source has, and gives null for any other.</summary>
    public Func<string, string?> Special { get; init; } = _ => null;

    /// <summary>Gives a variable a value, which may name other variables. It replaces an earlier one.</summary>
    public void Define(string name, string value, bool isSecret = false) => values[name] = (value, isSecret);

    /// <summary>Says that a reply sets a variable from here on.</summary>
    /// <param name="wanted">What to call it in the plan, if not by its own name.</param>
    /// <returns>Its name in the plan.</returns>
    public string Extracted(string name, string? wanted = null)
    {
        extracted.Add(name);
        return PlanName(name, wanted);
    }

    public string Expand(string text) => Reference().Replace(text, match => Resolve(match.Groups["name"].Value.Trim()));

    private string PlanName(string name, string? wanted = null)
    {
        if (!planNames.TryGetValue(name, out var own))
        {
            own = VariableNames.Unique(wanted ?? name, taken);
            planNames[name] = own;
        }

        return own;
    }

    private string Resolve(string name)
    {
        var value = Find(name);
        characters += value.Length;
        uses++;
        if (characters > PlanWriter.MaxCharacters || uses > MaxUses)
        {
            throw PlanWriter.TooLarge();
        }

        return value;
    }

    private string Find(string name)
    {
        if (extracted.Contains(name))
        {
            return Marks.Of(PlanName(name));
        }

        if ((Special(name) ?? DynamicVariables.Translate(name, session)) is { } special)
        {
            return special;
        }

        if (!values.TryGetValue(name, out var value) || expanding.Count == MaxDepth || !expanding.Add(name))
        {
            return Unknown(name);
        }

        var text = Expand(value.Text);
        expanding.Remove(name);
        if (text.Length == 0)
        {
            // Tools export a variable without its value when that is secret, or is set by a script.
            return Unknown(name);
        }

        if (!value.IsSecret && !SecretNames.IsSecret(name, text))
        {
            return text;
        }

        // An address keeps its path, and any credentials in it are found by their place.
        if (Address().IsMatch(text))
        {
            return text;
        }

        var scheme = AuthorizationScheme().Match(text).Value;
        return scheme + session.Scrubber.Hide(name, text[scheme.Length..]);
    }

    // The variable becomes one of the environment when the plan is written, unless a reply has set it by then.
    private string Unknown(string name) => Marks.Of(PlanName(name));

    [GeneratedRegex(@"\{\{(?<name>(?=[^{}\r\n]*[^{}\s])(?![""'\s]*[""'])[^{}\r\n]{1,300})\}\}")]
    private static partial Regex Reference();

    [GeneratedRegex(@"^(https?://|localhost\b)")]
    private static partial Regex Address();

    [GeneratedRegex("^(Bearer|Basic|Token) +")]
    private static partial Regex AuthorizationScheme();
}
