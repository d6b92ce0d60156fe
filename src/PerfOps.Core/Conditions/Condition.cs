using System.Text.Json;
using System.Text.Json.Nodes;
using PerfOps.Templates;

namespace PerfOps.Conditions;

/// <summary>
/// A statement about a reply or a variable, such as <c>$.total &gt; 5</c>. It is data, and runs no code.
/// </summary>
/// <param name="text">The condition as it was written, safe to show.</param>
internal sealed class Condition(string text, Selector subject, ConditionOperator asks)
{
    public string Text => text;

    public Selector Subject => subject;

    public ConditionOperator Operator => asks;

    public bool IsNegated { get; init; }

    public Template? Value { get; init; }

    /// <summary>Whether the value stood in quotes, and so is text even if it looks like a number.</summary>
    public bool IsQuoted { get; init; }

    public RegexTemplate? Pattern { get; init; }

    /// <summary>Whether its subject is named like a credential, so that no value of it may be shown.</summary>
    public bool IsAboutSecret { get; init; }

    /// <summary>The cause under which a step that breaks it is counted.</summary>
    public string Cause { get; init; } = $"Expected {text}";

    /// <summary>The variables that must have a value. Asking whether one has a value does not need it.</summary>
    public IEnumerable<string> Variables =>
        [
            .. subject is VariableSelector && asks == ConditionOperator.Exists ? [] : subject.Variables,
            .. Value?.Variables ?? [],
            .. Pattern?.Variables ?? [],
        ];

    /// <summary>Of several matches, a comparison must hold for all, and the other operators for one.</summary>
    /// <exception cref="TemplateRenderException">A variable that it needs has no value.</exception>
    /// <exception cref="JsonException">It needs JSON, and the body is none.</exception>
    public bool Holds(ReplyView? reply, ITemplateContext scope)
    {
        var found = subject.All(reply, scope);
        if (asks == ConditionOperator.Exists)
        {
            return Array.Exists(found, value => value is not null) != IsNegated;
        }

        if (found.Length == 0 && subject is VariableSelector variable)
        {
            throw new TemplateRenderException($"No value for {{{{{variable.Name}}}}}");
        }

        if (asks == ConditionOperator.Matches)
        {
            var regex = Pattern!.For(scope);
            return Array.Exists(found, value => value is not null && regex.IsMatch(Escapes.None(value))) != IsNegated;
        }

        var expected = Value!.Render(scope);
        if (asks == ConditionOperator.Contains)
        {
            return Array.Exists(found, value => Contains(value, expected)) != IsNegated;
        }

        return found.Length > 0 && Array.TrueForAll(found, value => Compares(value, expected));
    }

    /// <summary>Whether it holds, where a body that is not JSON or XML holds nothing about those.</summary>
    public bool HoldsLeniently(ReplyView? reply, ITemplateContext scope)
    {
        try
        {
            return Holds(reply, scope);
        }
        catch (Exception error) when (error is JsonException or BodyFormatException)
        {
            return false;
        }
    }

    private bool Contains(object? value, string expected) =>
        value switch
        {
            null => false,
            JsonText { Text: ['[', ..] } => ListVariables.Items(value).Any(item => IsEqual(item, expected)),
            _ => Escapes.None(value).Contains(expected, StringComparison.Ordinal),
        };

    private bool Compares(object? value, string expected)
    {
        if (asks == ConditionOperator.SameJson)
        {
            return JsonText.AreEqual(value, JsonText.VariableOf(JsonNode.Parse(expected)));
        }

        if (value is null)
        {
            return false;
        }

        if (asks == ConditionOperator.Equal)
        {
            // The line break that ends many a body is no part of what it says.
            return IsEqual(subject == PartSelector.Body ? ((string)value).Trim() : value, expected) != IsNegated;
        }

        return ValueComparer.Order(Escapes.None(value), expected) is { } order
            && asks switch
            {
                ConditionOperator.Less => order < 0,
                ConditionOperator.LessOrEqual => order <= 0,
                ConditionOperator.Greater => order > 0,
                _ => order >= 0,
            };
    }

    private bool IsEqual(object? value, string expected) =>
        value is not null && (IsQuoted ? Escapes.None(value) == expected : ValueComparer.AreEqual(value, expected));
}
