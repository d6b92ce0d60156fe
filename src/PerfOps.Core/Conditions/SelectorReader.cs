using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using PerfOps.Parsing;
using PerfOps.Templates;

namespace PerfOps.Conditions;

/// <summary>Reads the places that conditions and extractions name.</summary>
internal sealed partial class SelectorReader(TemplateReader templates)
{
    public const string RegexPrefix = "regex:";
    public const string HeaderPrefix = "header:";
    public const string CssPrefix = "css:";
    public const string CookiePrefix = "cookie:";
    public const string XPathPrefix = "xpath:";

    /// <summary>A part of a value's text, at the same place in the plan.</summary>
    public static Field WithText(Field field, string text) =>
        field with
        {
            Node = new ScalarNode(field.At, ScalarKind.Text, text),
        };

    /// <summary>The rest of a value that starts with a prefix; null when it does not.</summary>
    public static Field? After(string prefix, Field field) =>
        field.Text().StartsWith(prefix, StringComparison.OrdinalIgnoreCase)
            ? WithText(field, field.Text()[prefix.Length..])
            : null;

    /// <returns>Null when the text names no part of a reply.</returns>
    public Selector? TryRead(Field field)
    {
        if (After(RegexPrefix, field) is { } pattern)
        {
            return new RegexSelector(RegexTemplate.Read(pattern, templates));
        }

        if (After(HeaderPrefix, field) is { } header)
        {
            return new HeaderSelector(templates.ReadFixed(header).Trim());
        }

        if (After(CookiePrefix, field) is { } cookie)
        {
            return templates.ReadFixed(cookie).Trim() is { Length: > 0 } name
                ? new CookieSelector(name)
                : throw field.Error("name the cookie, as in 'cookie:session'.");
        }

        if (After(XPathPrefix, field) is { } xpath)
        {
            return ReadXPath(xpath);
        }

        if (After(CssPrefix, field) is { } css)
        {
            return ReadCss(css);
        }

        var text = field.Text().Trim();
        return text.StartsWith('$')
            ? ReadJsonPath(field)
            : PartSelector.Known.FirstOrDefault(part => part.Name.Equals(text, StringComparison.OrdinalIgnoreCase));
    }

    public JsonPathSelector ReadJsonPath(Field field)
    {
        var path = templates.Read(field, index => EscapeInJsonPath(PlaceholderSyntax.Blanked(field.Text()), index));
        if (!FitsAStandIn(path, JsonPathSelector.IsValid))
        {
            throw field.Error($"'{field.Text()}' is not a JSONPath. Write one as $.items[0].id, or $['odd-name'].");
        }

        return new JsonPathSelector(path);
    }

    // Some places take only a number, and others only a name.
    private static bool FitsAStandIn(Template template, Func<string, bool> isValid) =>
        isValid(template.Render(new StandInContext("1"))) || isValid(template.Render(new StandInContext("a")));

    /// <summary>How to write a value at an index of a JSONPath, so that it stays one name or one value.</summary>
    private static Escape EscapeInJsonPath(string path, int index)
    {
        bool Encloses(Match match) => match.Index < index && index < match.Index + match.Length;
        var quoted = QuotedText().Matches(path).FirstOrDefault(Encloses);
        if (quoted is null)
        {
            return index > 0 && path[index - 1] == '.' ? EscapeName : Escapes.BareJsonValue;
        }

        return quoted.Value[0] == '"' ? Escapes.InJsonString : EscapeInSingleQuotes;
    }

    private static string EscapeName(object value)
    {
        var name = Escapes.None(value);
        if (!name.All(letter => char.IsLetterOrDigit(letter) || letter == '_'))
        {
            throw new TemplateRenderException("A value is no plain name for a JSONPath. Write ['{{name}}']");
        }

        return name;
    }

    private static string EscapeInSingleQuotes(object value) =>
        string.Join('"', Escapes.None(value).Split('"').Select(Escapes.InJsonString))
            .Replace("'", @"\'", StringComparison.Ordinal);

    // The parser closes brackets and quotes that are left open, so a slip would select something else.
    private static bool IsClosed(string css)
    {
        var bare = QuotedText().Replace(css, "");
        int Count(char mark) => bare.Count(letter => letter == mark);
        return Count('[') == Count(']') && Count('(') == Count(')') && Count('"') + Count('\'') == 0;
    }

    // Only a plan with an XPath loads the XML parser.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private XPathSelector ReadXPath(Field field)
    {
        var texts = XPathText().Matches(PlaceholderSyntax.Blanked(field.Text()));
        char? QuoteAt(int index) =>
            texts.FirstOrDefault(text => text.Index < index && index < text.Index + text.Length)?.Value[0];

        var path = templates.Read(field, index => XPathSelector.EscapeIn(QuoteAt(index)));
        return FitsAStandIn(path, XPathSelector.IsValid)
            ? new XPathSelector(path)
            : throw field.Error($"'{field.Text()}' is not XPath 1.0. Write it as xpath://order/@id.");
    }

    // Only a plan with a CSS selector loads the HTML parser.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private CssSelector ReadCss(Field field)
    {
        var text = field.Text().Trim();
        var attribute = AttributeSuffix().Match(text);
        var written = attribute.Success ? text[..attribute.Index] : text;
        var selector = templates.Read(WithText(field, written), CssSelector.Escape);
        if (!IsClosed(written) || !FitsAStandIn(selector, CssSelector.IsValid))
        {
            throw field.Error(
                $"'{written}' is not a CSS selector. Write one as css:h1, "
                    + "or css:input[name=csrf]@value for an attribute."
            );
        }

        return new CssSelector(selector, attribute.Success ? attribute.Groups["name"].Value : null);
    }

    [GeneratedRegex(@"""(\\.|[^""\\])*""|'(\\.|[^'\\])*'")]
    private static partial Regex QuotedText();

    [GeneratedRegex(@"""[^""]*""|'[^']*'")]
    private static partial Regex XPathText();

    [GeneratedRegex(@"\s*(?<!\\)@(?<name>[\w:.-]+)\z")]
    private static partial Regex AttributeSuffix();
}
