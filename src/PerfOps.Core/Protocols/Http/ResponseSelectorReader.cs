using System.Text.RegularExpressions;
using Json.Path;
using PerfOps.Parsing;
using PerfOps.Plans.Readers;
using PerfOps.Protocols.Http.Client;
using PerfOps.Templates;

namespace PerfOps.Protocols.Http;

/// <summary>Reads what a step takes from its answer, and what it expects of it.</summary>
internal sealed class ResponseSelectorReader(PlanContext context)
{
    private const string RegexPrefix = "regex:";
    private const string HeaderPrefix = "header:";

    private static readonly TimeSpan MatchTimeout = TimeSpan.FromSeconds(1);

    public List<Extraction> Extractions(Fields step) =>
        context.Diagnostics.EachEntry(step["Extract"], (entry, value) =>
            new Extraction(entry.Key, ReadSelector(value))
        );

    public List<Expectation> Expectations(Fields step) =>
        [
            .. context.Diagnostics.Each(step["ExpectBody"], item =>
                After(RegexPrefix, item) is { } pattern
                    ? new Expectation(ReadRegex(item, pattern), null, "body")
                    : new Expectation(new BodySelector(), context.Templates.Read(item, Escapes.None), "body")
            ),
            .. context.Diagnostics.EachEntry(step["ExpectJson"], (entry, value) =>
                new Expectation(ReadJsonPath(value, entry.Key), JsonBody.Read(value, context.Templates), entry.Key)
            ),
        ];

    private static ResponseSelector ReadSelector(Field field)
    {
        if (After(RegexPrefix, field) is { } pattern)
        {
            return ReadRegex(field, pattern);
        }

        if (After(HeaderPrefix, field) is { } header)
        {
            return new HeaderSelector(header.Trim());
        }

        if (!field.Text().StartsWith('$'))
        {
            throw field.Error("write a JSONPath such as '$.token', or 'regex:id=(\\d+)', or 'header:Location'.");
        }

        return ReadJsonPath(field, field.Text());
    }

    private static string? After(string prefix, Field field) =>
        field.Text().StartsWith(prefix, StringComparison.OrdinalIgnoreCase) ? field.Text()[prefix.Length..] : null;

    private static JsonPathSelector ReadJsonPath(Field field, string path)
    {
        if (!JsonPath.TryParse(path, out var parsed))
        {
            throw field.Error($"'{path}' is not a JSONPath. Write one as $.items[0].id, or $['odd-name'].");
        }

        return new JsonPathSelector(parsed);
    }

    private static RegexSelector ReadRegex(Field field, string pattern)
    {
        try
        {
            return new RegexSelector(new Regex(pattern, RegexOptions.CultureInvariant, MatchTimeout));
        }
        catch (RegexParseException error)
        {
            throw field.Error(error.Message);
        }
    }
}
