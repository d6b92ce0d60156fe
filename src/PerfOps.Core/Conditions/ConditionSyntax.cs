using System.Text.RegularExpressions;

namespace PerfOps.Conditions;

/// <summary>The three parts of a condition's text, before any of them is looked into.</summary>
/// <param name="Value">Empty when there is none.</param>
internal sealed partial record ConditionSyntax(string Subject, ConditionOperator Operator, bool IsNegated, string Value)
{
    /// <returns>Null when the text has no operator.</returns>
    public static ConditionSyntax? Split(string text)
    {
        var isCss = text.StartsWith(SelectorReader.CssPrefix, StringComparison.OrdinalIgnoreCase);
        foreach (var index in PlacesOutsideBrackets(text))
        {
            if (OperatorHere().Match(text, index) is not { Success: true } match)
            {
                continue;
            }

            var word = match.Groups["operator"].Value.ToLowerInvariant();
            var value = text[(index + match.Length)..].Trim();

            // In a CSS selector, '>' also leads to a child.
            if (isCss && word == ">" && !NumberOrPlaceholder().IsMatch(value))
            {
                continue;
            }

            var isNegated = match.Groups["not"].Success != (word is "!=" or "!==" or "-ne" or "absent" or "-notmatch");
            return new ConditionSyntax(text[..index].Trim(), OperatorOf(word), isNegated, value);
        }

        return null;
    }

    private static ConditionOperator OperatorOf(string word) =>
        word switch
        {
            "exists" or "absent" => ConditionOperator.Exists,
            "contains" or "-contains" => ConditionOperator.Contains,
            "matches" or "-match" or "-notmatch" => ConditionOperator.Matches,
            "<" or "-lt" => ConditionOperator.Less,
            "<=" or "-le" => ConditionOperator.LessOrEqual,
            ">" or "-gt" => ConditionOperator.Greater,
            ">=" or "-ge" => ConditionOperator.GreaterOrEqual,
            _ => ConditionOperator.Equal,
        };

    // A filter of a JSONPath and an attribute of a CSS selector have operators of their own.
    private static IEnumerable<int> PlacesOutsideBrackets(string text)
    {
        var depth = 0;
        char? quote = null;
        for (var index = 0; index < text.Length; index++)
        {
            var letter = text[index];
            if (depth == 0 && quote is null && index > 0)
            {
                yield return index;
            }

            if (letter == '\\')
            {
                index++;
            }
            else if (quote is not null)
            {
                quote = letter == quote ? null : quote;
            }
            else if (letter is '\'' or '"')
            {
                quote = letter;
            }
            else if (letter is '[' or '(' or '{')
            {
                depth++;
            }
            else if (letter is ']' or ')' or '}')
            {
                depth--;
            }
        }
    }

    [GeneratedRegex(
        @"\G(\s*(?<operator>===|!==|==|!=|<=|>=|[<>=])(?![<>=~])"
            + @"|\s+(?<not>not\s+)?(?<operator>exists|absent|contains|matches)(?=\s|$)"
            + @"|\s+(?<operator>-(eq|ne|lt|le|gt|ge|contains|match|notmatch))(?=\s|$))",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex OperatorHere();

    [GeneratedRegex(@"^(-?\.?[0-9]|\{\{)")]
    private static partial Regex NumberOrPlaceholder();
}
