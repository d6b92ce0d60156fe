namespace PerfOps.Templates;

/// <summary>The functions that choose among values, and that join and change text.</summary>
internal static class TextFunctions
{
    private const int Many = TemplateFunction.Many;

    public static readonly TemplateFunction[] All =
    [
        new("pick", 1, Many, "Give pick a list or several values, as in {{pick ids}}", Pick) { IsPure = false },
        new("default", 2, Many, "Give a value and what replaces it, as in {{default env.SIZE 10}}", FirstThere),
        new("join", 2, Many, "Give join a separator and values, as in {{join ':' a b}}", Join),
        new("concat", 1, Many, "Give concat the values, as in {{concat a b}}", parts => Joined(_ => "", parts)),
        TemplateFunction.OfOne("upper", value => Escapes.None(value).ToUpperInvariant()),
        TemplateFunction.OfOne("lower", value => Escapes.None(value).ToLowerInvariant()),
        TemplateFunction.OfOne("url_encode", value => new UrlText(Uri.EscapeDataString(Escapes.None(value)))),
        TemplateFunction.OfOne("url_decode", value => Uri.UnescapeDataString(Escapes.None(value))),
    ];

    private static Func<ITemplateContext, object?> Pick(ValueLookup[] arguments)
    {
        if (arguments is not [var list])
        {
            return scope => arguments[scope.Random.Next(arguments.Length)].Value(scope);
        }

        return scope =>
            list.Items(scope) is { Count: > 0 } items
                ? items[scope.Random.Next(items.Count)]
                : throw new TemplateRenderException($"The list {{{{{list.Name}}}}} has nothing to pick");
    }

    private static Func<ITemplateContext, object?> FirstThere(ValueLookup[] choices) =>
        scope => choices.Select(choice => choice.Find(scope)).FirstOrDefault(value => value is not null);

    private static Func<ITemplateContext, object?> Join(ValueLookup[] arguments)
    {
        var separator = arguments[0].As(Escapes.None);
        return arguments is [_, var list]
            ? scope => string.Join(separator(scope), list.Items(scope).Select(item => Escapes.None(item ?? "")))
            : Joined(separator, arguments[1..]);
    }

    private static Func<ITemplateContext, object?> Joined(
        Func<ITemplateContext, string> separator,
        ValueLookup[] parts
    ) =>
        scope =>
        {
            var texts = new string[parts.Length];
            for (var index = 0; index < texts.Length; index++)
            {
                texts[index] = parts[index].Text(scope);
            }

            return string.Join(separator(scope), texts);
        };
}
