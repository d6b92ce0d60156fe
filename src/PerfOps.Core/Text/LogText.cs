using System.Text.RegularExpressions;

namespace PerfOps.Text;

/// <summary>
/// Keeps text from a file or a server from acting on a terminal or a CI log, or showing a secret there.
/// </summary>
internal static partial class LogText
{
    /// <summary>
    /// One line of well-formed text with no control character, for an output that escapes the rest itself.
    /// </summary>
    public static string Flat(string text) => Controls().Replace(text, " ");

    /// <summary>As <see cref="Flat"/>, and with none of the CI log commands that act anywhere in a line.</summary>
    public static string Inner(string text) => BracketCommand().Replace(Flat(text), "## ");

    /// <summary>One line, with no secret, no control character and no CI log command.</summary>
    public static string Line(string text)
    {
        text = Secrets.OfEnvironment().RedactMessage(text);

        // The host may wrap a line anywhere, so any word could end up at the start of one.
        return ColonCommand().Replace(Inner(text), ": ");
    }

    /// <summary>As <see cref="Line"/>, keeping line breaks.</summary>
    public static string Lines(string text) => string.Join('\n', text.Split('\n').Select(Line));

    [GeneratedRegex(
        @"[\p{Cc}\u2028\u2029\u202A-\u202E\u2066-\u2069\uFFFE\uFFFF]|[\uD800-\uDBFF](?![\uDC00-\uDFFF])|(?<![\uD800-\uDBFF])[\uDC00-\uDFFF]"
    )]
    private static partial Regex Controls();

    [GeneratedRegex(@"##(?=(vso)?\[)", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex BracketCommand();

    [GeneratedRegex(@"(?<=^|\s):(?=:)")]
    private static partial Regex ColonCommand();
}
