using System.Text.RegularExpressions;
using PerfOps.Text;

namespace PerfOps.Templates;

/// <summary>Finds the placeholders in a text, and the braces that only look like one.</summary>
internal static partial class PlaceholderSyntax
{
    private const string NameStart = @"[\p{L}_$]";
    private const string Quoted = @"'[^']*'|""[^""]*""";
    private const string Plain = NameStart + @"([^{}\r\n]*[^{}\s])?";

    // A call may hold braces in quotes, further placeholders and line breaks.
    private const string Nested =
        NameStart + "(?>(" + Quoted + @"|\{\{(?<open>)|\}\}(?<-open>)|[^{}'""]){0,2000})(?(open)(?!))";

    private const string LookAlike = @"\{\{(?=\s*(" + NameStart + @"|[^{}\s][^{}]*\}\}))";

    /// <summary>
    /// Each match is a placeholder, with the group <c>name</c>; or two braces after a backslash, with the group
    /// <c>escape</c>; or two braces that start no placeholder, though they seem to.
    /// </summary>
    public static MatchCollection In(string text) => Mark().Matches(text);

    /// <summary>What stands between the braces; null for a match that is no placeholder.</summary>
    public static string? NameOf(Match match) =>
        match.Groups["name"] is { Success: true } name ? name.Value.TrimEnd() : null;

    public static IEnumerable<string> NamesIn(string text) => In(text).Select(NameOf).OfType<string>();

    public static bool IsOne(string text) =>
        Mark().Match(text) is var match && match.Length == text.Length && NameOf(match) is not null;

    /// <summary>Text in which nothing will be taken for a placeholder.</summary>
    public static string Literal(string text) => Opening().Replace(text, @"\{{");

    /// <summary>The text at its own length, without the quotes and other marks that its placeholders hold.</summary>
    public static string Blanked(string text) =>
        Mark().Replace(text, match => NameOf(match) is null ? match.Value : new string('_', match.Length));

    /// <summary>The words of a placeholder that may name variables.</summary>
    public static IEnumerable<string> WordsOf(string placeholder) =>
        WordOrQuoted().Matches(placeholder).Select(match => match.Groups["word"].Value).Where(word => word.Length > 0);

    /// <summary>The text without the keys that its calls write out, for a name or a message.</summary>
    public static string WithoutKeys(string text) => WrittenKey().Replace(text, "${call}" + Secrets.Mask);

    // Whatever starts like a name is a placeholder, so that one which cannot be filled in is not sent as it stands.
    [GeneratedRegex(
        @"(?<escape>\\)" + LookAlike + @"|\{\{\s*(?<name>" + Plain + "|" + Nested + @")\s*\}\}|" + LookAlike,
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex Mark();

    [GeneratedRegex(LookAlike)]
    private static partial Regex Opening();

    [GeneratedRegex(Quoted + "|(?<word>" + NameStart + @"[^\s()\[\]{}'"":]*)")]
    private static partial Regex WordOrQuoted();

    [GeneratedRegex(
        @"(?<call>\bhmac_\w+\s+(\(\w+\s+)*)(" + Quoted + ")",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex WrittenKey();
}
