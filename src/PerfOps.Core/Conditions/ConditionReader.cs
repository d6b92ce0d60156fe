using System.Globalization;
using System.Text.RegularExpressions;
using PerfOps.Parsing;
using PerfOps.Templates;
using PerfOps.Text;

namespace PerfOps.Conditions;

/// <summary>Reads the conditions of Expect, If and Until, and refuses one that could not mean what it says.</summary>
internal sealed partial class ConditionReader(TemplateReader templates, ReplyKind replies)
{
    private const string Subjects =
        "status, body, duration, url, $.json.path, header:Name, cookie:name, css:selector, xpath:path or {{variable}}";

    public Condition Read(Field field)
    {
        // Unquoted, a condition that starts with a placeholder or holds ': ' is a table to YAML.
        if (field.Node is not ScalarNode { Kind: not ScalarKind.Secret })
        {
            throw field.Error("expected a condition as text in quotes, such as '$.state == done'.");
        }

        var text = field.Text().Trim();
        var syntax = ConditionSyntax.Split(text)
            ?? throw field.Error(
                $"'{text}' is not a condition. After its subject write exists, absent, contains, matches, "
                    + "==, !=, <, <=, > or >=, as in '$.total > 5'."
            );
        var subject = replies.Require(ReadSubject(SelectorReader.WithText(field, syntax.Subject)), field);
        var isQuoted = QuotedValue().IsMatch(syntax.Value);
        syntax = Normalised(syntax, subject, field);
        var isAboutSecret = SecretNames.IsCredential(LastName().Match(syntax.Subject).Value);
        var hidesValue = isAboutSecret && syntax.Value.Length > 0 && !TemplateReader.IsOnePlaceholder(syntax.Value);
        var shown = hidesValue ? text.Replace(syntax.Value, Secrets.Mask, StringComparison.Ordinal) : text;
        var value = SelectorReader.WithText(field, isQuoted ? syntax.Value[1..^1] : syntax.Value);
        var isPattern = syntax.Operator == ConditionOperator.Matches;
        return new Condition(PlaceholderSyntax.WithoutKeys(shown), subject, syntax.Operator)
        {
            IsNegated = syntax.IsNegated,
            IsQuoted = isQuoted,
            IsAboutSecret = isAboutSecret,
            Pattern = isPattern ? RegexTemplate.Read(value, templates) : null,
            Value = isPattern || syntax.Operator == ConditionOperator.Exists ? null : ReadValue(value, subject, syntax),
        };
    }

    /// <summary>The condition with its short forms written out.</summary>
    private static ConditionSyntax Normalised(ConditionSyntax syntax, Selector subject, Field field)
    {
        if (!QuotedValue().IsMatch(syntax.Value) && SecondCondition().IsMatch(" " + syntax.Value))
        {
            throw field.Error("a condition has no 'and' or 'or'. Give a list, all of which must hold.");
        }

        if (syntax.Operator == ConditionOperator.Exists != (syntax.Value.Length == 0))
        {
            throw field.Error(
                syntax.Value.Length == 0
                    ? "the value after the operator is missing. Write \"\" for empty text."
                    : "nothing can follow 'exists' or 'absent'."
            );
        }

        return (syntax.Operator, syntax.Value.ToLowerInvariant()) switch
        {
            (ConditionOperator.Equal, "null" or "$null") => syntax with
            {
                Operator = ConditionOperator.Exists,
                IsNegated = !syntax.IsNegated,
                Value = "",
            },
            (ConditionOperator.Equal, "$true" or "$false") => syntax with
            {
                Value = syntax.Value[1..].ToLowerInvariant(),
            },
            (ConditionOperator.Equal, [>= '1' and <= '5', 'x', 'x']) when subject == PartSelector.Status => syntax with
            {
                Operator = ConditionOperator.Matches,
                Value = $"^{syntax.Value[0]}[0-9][0-9]$",
            },
            _ => syntax,
        };
    }

    private static string ToMilliseconds(string duration)
    {
        // A bare number is seconds in a plan and milliseconds in a rule, so here it would be a guess.
        var parsed = ValueComparer.IsNumber(duration) ? null : Durations.Parse(duration);
        return parsed?.TotalMilliseconds.ToString(CultureInfo.InvariantCulture)
            ?? throw new TemplateRenderException("A duration needs a number and a unit, as in 'duration < 500ms'");
    }

    private Selector ReadSubject(Field field)
    {
        var text = field.Text();
        if (TemplateReader.IsOnePlaceholder(text))
        {
            return new VariableSelector(templates.ReadValue(field));
        }

        if (text.StartsWith(SelectorReader.RegexPrefix, StringComparison.OrdinalIgnoreCase))
        {
            throw field.Error("for a pattern, write 'body matches' and the pattern.");
        }

        var meant = Suggestion.Closest(text, PartSelector.Known.Select(part => part.Name));
        return new SelectorReader(templates).TryRead(field)
            ?? throw field.Error(
                $"'{text}' is not a subject. {(meant is null ? $"Start with {Subjects}." : $"Did you mean '{meant}'?")}"
            );
    }

    private Template ReadValue(Field field, Selector subject, ConditionSyntax syntax)
    {
        if (subject == PartSelector.Duration)
        {
            return templates.ReadWhole(field, value => ToMilliseconds((string)value));
        }

        var value = templates.Read(field, Escapes.None);
        if (value.Constant is not { } constant || syntax.Operator == ConditionOperator.Contains)
        {
            return value;
        }

        if (syntax.Operator != ConditionOperator.Equal && !ValueComparer.IsNumber(constant))
        {
            throw field.Error($"only numbers can be less or greater, and '{field.Text()}' is not one.");
        }

        return subject == PartSelector.Status && replies.ReadStatus is { } readStatus
            ? readStatus(SelectorReader.WithText(field, constant))
            : value;
    }

    [GeneratedRegex(@"^(""[^""]*""|'[^']*')\z")]
    private static partial Regex QuotedValue();

    [GeneratedRegex(
        @"\s(-?and|-?or|&&|\|\|)\s+(\$[.\[]|\{\{|header:|cookie:|css:|xpath:"
            + @"|(status|body|duration|url|event)\s*([<>=!-]|contains|matches))",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex SecondCondition();

    [GeneratedRegex(@"[\w-]+(?=\W*\z)")]
    private static partial Regex LastName();
}
