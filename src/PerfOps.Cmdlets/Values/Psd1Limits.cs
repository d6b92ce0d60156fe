using System.Text.RegularExpressions;
using PerfOps.Parsing;
using PerfOps.Storage;

namespace PerfOps.Values;

/// <summary>
/// Refuses a data file that PowerShell's parser could not survive. That parser walks a chain of operators by recursion,
/// and a stack overflow ends the whole process. A file with only a few faults goes on to it, for its exact errors.
/// </summary>
internal static partial class Psd1Limits
{
    public const string OnlyData =
        "a data file holds only data, and this is code, a variable, or text that needs quotes. Put text in "
        + "single quotes; for an environment variable, write '{{env.NAME}}'.";

    private const int MaxCodeTokens = 200;

    // PowerShell makes a token, an extent and several nodes of each value.
    private static readonly long MaxValues = ReadLimits.MaxValues / 2;

    public static void Check(string text, string source)
    {
        Location At(int index) => new(source, text.AsSpan(0, index).Count('\n') + 1);

        int? firstCode = null;
        var codeTokens = 0;
        var depth = 0;
        var values = 0;
        var followsValue = false;
        for (var token = Token().Match(text); token.Success; token = token.NextMatch())
        {
            if (token.Groups["space"].Success)
            {
                continue;
            }

            // Quotes inside a subexpression start texts of their own, so nothing after it can be told apart.
            var expandable = token.Groups["expandable"];
            if (expandable.Success && Subexpression().IsMatch(expandable.ValueSpan))
            {
                throw At(token.Index).Error(OnlyData);
            }

            var isValue = token.Groups["value"].Success;
            var isOpening = token.Groups["open"].Success;
            var isClosing = token.Groups["close"].Success;
            var isCode = token.Groups["code"].Success || (followsValue ? isValue || isOpening : token.ValueSpan is ",");
            followsValue = isValue || isClosing;
            depth = Math.Max(0, depth + (isOpening ? 1 : 0) - (isClosing ? 1 : 0));
            if (depth > DataNode.MaxDepth + 1)
            {
                throw DataNode.TooDeep(At(token.Index));
            }

            if ((isValue || isOpening) && ++values > MaxValues)
            {
                throw At(token.Index).Error("the file has more values than this process has the memory for. Use JSON.");
            }

            // The comma that makes a list of one, as in ",@(1, 2)", is data unless it is repeated.
            if (isCode && !IsLoneComma(text, token))
            {
                firstCode ??= token.Index;
                codeTokens++;
            }

            if (codeTokens > MaxCodeTokens)
            {
                throw At(firstCode!.Value).Error(OnlyData);
            }
        }
    }

    private static bool IsLoneComma(string text, Match token) =>
        token.ValueSpan is "," && !text.AsSpan(token.Index + 1).TrimStart().StartsWith(',');

    [GeneratedRegex(
        """
            (?<space> (?>[^\S\n]+) | `\n | <\#(?s:.*?)(\#>|\z) | \#.* | (?i:\[ordered\])(?=\s*@\{) )
            | (?<value>
                @['‘-‛][^\S\n]*(?=\n)(?s:.*?)(\n['‘-‛]@|\z)
                | (?<expandable> @["“-„][^\S\n]*(?=\n)(?s:.*?)(\n["“-„]@|\z)
                | ["“-„](?>[^"“-„`]+|`(?s:.)|["“-„]{2})*["“-„]? )
                | ['‘-‛](?>[^'‘-‛]+|['‘-‛]{2})*['‘-‛]?
                | [-+]?(?>[0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+][0-9]+)?\w*
                | (?i:\$(true|false|null))\b
                | (?>\w[\w-]*)(?=[^\S\n]*=) )
            | (?<open> @\{ | @\( | \( )
            | (?<close> [})] )
            | [\n;,=]
            | (?<code> \w+ | . )
            """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture | RegexOptions.CultureInvariant
    )]
    private static partial Regex Token();

    [GeneratedRegex(@"(?<!`)(``)*\$\(")]
    private static partial Regex Subexpression();
}
