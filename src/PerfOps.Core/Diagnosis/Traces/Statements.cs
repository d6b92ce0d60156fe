using System.Text.RegularExpressions;
using PerfOps.Text;

namespace PerfOps.Diagnosis.Traces;

/// <summary>Takes the literals out of a statement, so that its runs are one row and nobody's data is stored.</summary>
internal static partial class Statements
{
    private const int MaxReadLength = 16 * 1024;

    /// <param name="system">The database's name in OpenTelemetry, if the span has one.</param>
    public static string Normalise(string statement, string? system)
    {
        var text = Excerpts.Start(statement, MaxReadLength).Trim();

        // These have no quotes, so every word after the command may be data.
        if (system is "redis" or "valkey" or "memcached")
        {
            return Command().Match(text).Value.ToUpperInvariant();
        }

        // Only the server knows whether a backslash escapes a quote, and with it where each later text starts.
        if (text.Contains("\\'", StringComparison.Ordinal))
        {
            text = text[..(text.IndexOf('\'') + 1)];
        }

        var isJson = text is ['{' or '[', ..];
        var quotesAreText =
            isJson
            || system
                is "mysql"
                    or "mariadb"
                    or "mongodb"
                    or "elasticsearch"
                    or "cosmosdb"
                    or "azure.cosmosdb"
                    or "neo4j";
        text = Token()
            .Replace(text, token => token.ValueSpan switch
                {
                    ['-', '-', ..] or ['/', '*', ..] => " ",
                    ['"', .., ':'] => token.Value,
                    ['"', ..] when !quotesAreText => token.Value,
                    _ => "?",
                });
        text = Space().Replace(text, " ").Trim(' ', ';');
        return RepeatedRow().Replace(List().Replace(text, "$1?"), "$1");
    }

    /// <summary>How many statements a normalised text holds.</summary>
    public static int CountIn(string normalised) => 1 + normalised.Count(letter => letter == ';');

    /// <summary>Equal for a statement as an ORM writes it, and as its driver sends it with other parameters.</summary>
    public static string Outline(string normalised) => Parameter().Replace(normalised, "?");

    [GeneratedRegex(@"^[A-Za-z_.]{0,30}")]
    private static partial Regex Command();

    // A comment, a text or a number. A text that was cut off runs to the end.
    [GeneratedRegex(
        """
            --.* | /\*(?s:.*?)(\*/|\z)
            | (\b[ENXBenxb])?'(?>[^']+|'')*'?
            | \$(?<tag>[A-Za-z_]{0,40})\$(?s:.*?)(\$\k<tag>\$|\z)
            | "(?>[^"\\]+|\\.?)*("(\s?:(?!:))?)?
            | (?<![\w$@.]|\s:)(?>[0-9][\w.]*([-+][0-9]+(?<=[eE].[0-9]+))?)
            """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Token();

    [GeneratedRegex(@"\s+")]
    private static partial Regex Space();

    [GeneratedRegex(@"\$[0-9]+|[@:]\w+")]
    private static partial Regex Parameter();

    // A list's length follows the data.
    [GeneratedRegex(@"([(\[]) ?(?>(-?\?|\$[0-9]+|[@:]\w+) ?, ?)+(-?\?|\$[0-9]+|[@:]\w+) ?(?=[)\]])")]
    private static partial Regex List();

    [GeneratedRegex(@"(\(\?\))(?>(, ?\(\?\))+)")]
    private static partial Regex RepeatedRow();
}
