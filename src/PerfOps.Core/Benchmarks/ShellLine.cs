using System.Text.RegularExpressions;

namespace PerfOps.Benchmarks;

/// <summary>
/// Finds the ampersands that act in a line for a POSIX shell. The shell does not wait for a command in the background,
/// and reports success for it, so such a line can be neither timed nor judged.
/// </summary>
internal sealed partial class ShellLine
{
    public ShellLine(string text)
    {
        var code = WithoutData(text);
        NeedsBash = BashRedirection().IsMatch(code);
        var last = Background().Matches(code).LastOrDefault();
        LeavesBackgroundJob = last is not null && !Wait().IsMatch(code, last.Index);
    }

    /// <summary>Whether it uses &amp;&gt; or |&amp;. Dash reads the first as "run in the background".</summary>
    public bool NeedsBash { get; }

    /// <summary>Whether it starts a command in the background, with no <c>wait</c> after it.</summary>
    public bool LeavesBackgroundJob { get; }

    /// <summary>The line with a placeholder for whatever is quoted, escaped, arithmetic or a comment.</summary>
    private static string WithoutData(string text) =>
        Data().Replace(text, match => "_" + string.Concat(Substitutions(match.Groups["quoted"])));

    // A command substitution is code even between double quotes.
    private static IEnumerable<string> Substitutions(Group quoted) =>
        quoted.Captures.Select(code => $"({WithoutData(code.Value)})");

    [GeneratedRegex(
        """
        \\.                                                                 # an escaped character
        | '[^']*'                                                           # single quotes
        | \$\(\( (?>[^()]|\([^()]*\))* \)\)                                 # arithmetic
        | "(?> \\.                                                          # double quotes, which may hold
             | \$\((?!\()(?<quoted>(?>[^()]|\([^()]*\))*)\)                 # a substitution in either form
             | `(?<quoted>[^`]*)`
             | [^"] )*"
        | \$\{[^}]*\}                                                       # a parameter expansion
        | (?<=^|[\s;&|(]) \#[^\n]*                                          # a comment
        | (?=\n)(?<=<<-?[\ ]*['"]?(?<end>\w+)\b[^\n]*) .*?\n\t*\k<end>(?=\n|$)  # a here-document
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.Singleline | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Data();

    [GeneratedRegex(@"(?<!&)&>|\|&")]
    private static partial Regex BashRedirection();

    // Not one of && >& <& |& &>.
    [GeneratedRegex("(?<![&<>|])&(?![&>])")]
    private static partial Regex Background();

    [GeneratedRegex(@"(?<=[;&|({\n]\s*|\b(do|then)\s+)wait(?=$|[\s;&|)])")]
    private static partial Regex Wait();
}
