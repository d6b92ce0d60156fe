using System.Text;
using System.Text.RegularExpressions;
using PerfOps.Templates;
using PerfOps.Text;

namespace PerfOps.Scaffolding;

/// <summary>
/// Stands for a placeholder inside a user's text until the plan is written. A mark is only letters and digits, so it
/// passes through URL and JSON escaping unchanged, and no input can spell one, so braces in the text stay text.
/// </summary>
internal static class Marks
{
    public const string EnvironmentPrefix = "env.";

    private static readonly string Start = "m" + UniqueIds.Full();
    private static readonly Regex Mark = new(Start + "([0-9a-f]+)z", RegexOptions.CultureInvariant);

    /// <summary>Matches one mark, with the code of its placeholder as the only group.</summary>
    public static string Pattern => Mark.ToString();

    /// <param name="placeholder">What will stand between the braces, such as <c>env.TOKEN</c>.</param>
    public static string Of(string placeholder) =>
        $"{Start}{Convert.ToHexStringLower(Encoding.UTF8.GetBytes(placeholder))}z";

    public static bool AreIn(string text) => text.Contains(Start, StringComparison.Ordinal);

    /// <summary>The placeholder of a text that is one mark and nothing else; otherwise null.</summary>
    public static string? Only(string text) => Leading(text) is ({ } placeholder, "") ? placeholder : null;

    /// <summary>The placeholder that a text starts with, if any, and the rest of the text.</summary>
    public static (string? Placeholder, string Remainder) Leading(string text) =>
        Mark.Match(text) is { Success: true, Index: 0 } match
            ? (Decode(match.Groups[1].Value), text[match.Length..])
            : (null, text);

    public static IEnumerable<string> In(string text) =>
        Mark.Matches(text).Select(match => Decode(match.Groups[1].Value));

    /// <param name="change">Given a placeholder, gives the text to put in its mark's place.</param>
    public static string Replace(string text, Func<string, string> change) =>
        Mark.Replace(text, match => change(Decode(match.Groups[1].Value)));

    /// <summary>
    /// The text as a plan spells it: marks become placeholders, and the user's own braces are escaped.
    /// </summary>
    public static string ToTemplate(string text) =>
        string.Concat(
            Mark.Split(text)
                .Select((part, index) => index % 2 == 0 ? PlaceholderSyntax.Literal(part) : $"{{{{{Decode(part)}}}}}")
        );

    /// <summary>The text for a name or a warning.</summary>
    public static string Show(string text) => Replace(text, placeholder => $"{{{placeholder}}}");

    /// <summary>Whether a backslash stands before a mark. A plan would read it as the escape for braces.</summary>
    public static bool FollowBackslash(string text) => text.Contains('\\' + Start, StringComparison.Ordinal);

    private static string Decode(string code) => Encoding.UTF8.GetString(Convert.FromHexString(code));
}
