using System.Text.RegularExpressions;
using PerfOps.Parsing;
using PerfOps.Plans.Readers;
using PerfOps.Protocols.Http.Checks;
using PerfOps.Templates;

namespace PerfOps.Protocols.Http;

/// <summary>Reads what a step takes from its answer, and what it expects of it.</summary>
internal sealed partial class ResponseSelectorReader(PlanContext context)
{
    private const string RegexPrefix = "regex:";
    private const string HeaderPrefix = "header:";

    private TemplateReader Templates => context.Templates;

    public List<Extraction> Extractions(Fields step) =>
        context.Diagnostics.EachEntry(step["Extract"], (entry, value) =>
            new Extraction(entry.Key, ReadSelector(value))
        );

    public List<Expectation> Expectations(Fields step) =>
        [
            .. context.Diagnostics.Each(step["ExpectBody"], item =>
                After(RegexPrefix, item) is { } pattern
                    ? new Expectation(ReadRegex(pattern), null, "body")
                    : new Expectation(new BodySelector(), Templates.Read(item, Escapes.None), "body")
            ),
            .. context.Diagnostics.EachEntry(step["ExpectJson"], (entry, value) =>
                new Expectation(
                    ReadJsonPath(TemplateReader.KeyOf(entry, value)),
                    JsonBody.Read(value, Templates),
                    entry.Key
                )
            ),
        ];

    /// <summary>The rest of a value that starts with a prefix; null when it does not.</summary>
    private static Field? After(string prefix, Field field)
    {
        if (!field.Text().StartsWith(prefix, StringComparison.OrdinalIgnoreCase))
        {
            return null;
        }

        return field with { Node = new ScalarNode(field.At, ScalarKind.Text, field.Text()[prefix.Length..]) };
    }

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

    private ResponseSelector ReadSelector(Field field)
    {
        if (After(RegexPrefix, field) is { } pattern)
        {
            return ReadRegex(pattern);
        }

        if (After(HeaderPrefix, field) is { } header)
        {
            return new HeaderSelector(Templates.ReadFixed(header).Trim());
        }

        if (!field.Text().StartsWith('$'))
        {
            throw field.Error("write a JSONPath such as '$.token', or 'regex:id=(\\d+)', or 'header:Location'.");
        }

        return ReadJsonPath(field);
    }

    private JsonPathSelector ReadJsonPath(Field field)
    {
        var path = Templates.Read(field, index => EscapeInJsonPath(field.Text(), index));

        // Some places take only a number, and others only a name.
        string[] standIns = ["1", "a"];
        if (!standIns.Any(value => JsonPathSelector.IsValid(path.Render(new StandInContext(value)))))
        {
            throw field.Error($"'{field.Text()}' is not a JSONPath. Write one as $.items[0].id, or $['odd-name'].");
        }

        return new JsonPathSelector(path);
    }

    private RegexSelector ReadRegex(Field field)
    {
        var pattern = Templates.Read(field, (object value) => Regex.Escape(Escapes.None(value)));
        try
        {
            RegexSelector.Compile(pattern.Render(new StandInContext("1")));
            return new RegexSelector(pattern);
        }
        catch (RegexParseException error)
        {
            throw field.Error(Templates.Secrets.Redact(error.Message));
        }
    }

    [GeneratedRegex(@"""(\\.|[^""\\])*""|'(\\.|[^'\\])*'")]
    private static partial Regex QuotedText();
}
