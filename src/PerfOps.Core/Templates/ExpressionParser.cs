using System.Text.RegularExpressions;
using PerfOps.Parsing;

namespace PerfOps.Templates;

/// <summary>
/// Parses a function with its arguments, such as <c>base64 (join ':' user ids[i])</c>. Its errors quote no text, since
/// any may be a key.
/// </summary>
internal sealed partial class ExpressionParser
{
    private const int MaxDepth = 32;

    private readonly string text;
    private int at;
    private int depth;

    private ExpressionParser(string text) => this.text = text;

    /// <exception cref="TemplateRenderException">The text is no expression.</exception>
    public static ExpressionSyntax Parse(string text) => new ExpressionParser(text).ReadUpTo("");

    private static ExpressionSyntax OfWord(string word) =>
        word switch
        {
            "true" or "false" => new ExpressionSyntax.Literal(word == "true"),
            _ when YamlParser.IsJsonNumber(word) => new ExpressionSyntax.Literal(
                ValueTypes.Convert(word, "number", word)
            ),
            ['+' or '-' or (>= '0' and <= '9'), ..] => new ExpressionSyntax.Literal(word),
            _ => new ExpressionSyntax.Reference(word),
        };

    /// <param name="closing">Empty for the end of the text.</param>
    private ExpressionSyntax ReadUpTo(string closing)
    {
        depth++;
        if (depth > MaxDepth)
        {
            throw new TemplateRenderException($"A placeholder is nested more than {MaxDepth} deep");
        }

        var terms = new List<ExpressionSyntax>();
        while (!TakeEnd(closing))
        {
            terms.Add(ReadTerm());
        }

        depth--;
        return terms switch
        {
            [var only] => only,
            [ExpressionSyntax.Reference first, .. var arguments] => new ExpressionSyntax.Call(first.Name, arguments),
            _ => throw new TemplateRenderException("Brackets hold a function and its arguments, as in (add n 1)"),
        };
    }

    private bool TakeEnd(string closing)
    {
        at = text.Length - text.AsSpan(at).TrimStart().Length;
        if (at == text.Length && closing.Length > 0)
        {
            throw new TemplateRenderException($"A placeholder lacks a closing '{closing}'");
        }

        return at == text.Length || (closing.Length > 0 && Take(closing));
    }

    private ExpressionSyntax ReadTerm()
    {
        var term = ReadValue();
        while (true)
        {
            if (Take("["))
            {
                term = new ExpressionSyntax.Item(term, ReadUpTo("]"));
            }
            else if (Take(Members()) is { } members && MemberPath.TryParse(members) is { } path)
            {
                term = new ExpressionSyntax.Member(term, path);
            }
            else
            {
                return term;
            }
        }
    }

    private ExpressionSyntax ReadValue()
    {
        if (Take("("))
        {
            return ReadUpTo(")");
        }

        if (Take("{{"))
        {
            return ReadUpTo("}}");
        }

        if (Take(Quoted()) is { } quoted)
        {
            var inner = quoted[1..^1];
            if (PlaceholderSyntax.NamesIn(inner).Any())
            {
                throw new TemplateRenderException(
                    "A placeholder inside quotes is not filled in. Join the parts, as in (concat user ':' password)"
                );
            }

            // Text in double quotes has the escapes that a string to sign needs.
            return new ExpressionSyntax.Literal(quoted[0] == '"' ? Backslashed().Replace(inner, Unescape) : inner);
        }

        return OfWord(
            Take(Word()) ?? throw new TemplateRenderException($"A placeholder has a {text[at]} that pairs with nothing")
        );
    }

    private static string Unescape(Match match) =>
        match.Value[1] switch
        {
            'n' => "\n",
            'r' => "\r",
            't' => "\t",
            _ => @"\",
        };

    private bool Take(string mark)
    {
        var isThere = text.AsSpan(at).StartsWith(mark, StringComparison.Ordinal);
        at += isThere ? mark.Length : 0;
        return isThere;
    }

    private string? Take(Regex token)
    {
        var match = token.Match(text, at);
        at += match.Length;
        return match.Success ? match.Value : null;
    }

    [GeneratedRegex(@"\G('[^']*'|""[^""]*"")")]
    private static partial Regex Quoted();

    [GeneratedRegex(@"\G[^\s()\[\]{}'""]+(\[[0-9]+\][^\s()\[\]{}'""]*)*")]
    private static partial Regex Word();

    [GeneratedRegex(@"\G(\.[\p{L}_]\w*)+")]
    private static partial Regex Members();

    [GeneratedRegex(@"\\[nrt\\]")]
    private static partial Regex Backslashed();
}
