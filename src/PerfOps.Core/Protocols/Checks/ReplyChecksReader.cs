using PerfOps.Conditions;
using PerfOps.Parsing;
using PerfOps.Plans.Readers;
using PerfOps.Templates;
using PerfOps.Text;

namespace PerfOps.Protocols.Checks;

/// <summary>Reads what a step waits for, expects of its reply, and takes from it.</summary>
internal sealed class ReplyChecksReader(PlanContext context, ReplyKind replies)
{
    private readonly SelectorReader selectors = new(context.Templates);
    private readonly ConditionReader conditions = new(context.Templates, replies);

    private DiagnosticBag Diagnostics => context.Diagnostics;

    /// <param name="variables">Gains the variables that the step extracts.</param>
    public ReplyChecks Read(Fields step, VariableScope variables)
    {
        var until = Diagnostics.Each(step["Until"], conditions.Read);
        var extractions = Diagnostics.EachEntry(step["Extract"], (entry, value) =>
            ReadExtraction(entry.Key, value, variables)
        );
        List<Condition> expect =
        [
            .. Diagnostics.Each(step["ExpectBody"], ReadExpectBody),
            .. Diagnostics.EachEntry(step["ExpectJson"], ReadExpectJson),
            .. Diagnostics.Each(step["Expect"], conditions.Read),
        ];
        var extracted = (step["Extract"]?.Node as MapNode)?.Entries.Select(entry => entry.Key).ToList() ?? [];
        bool UsesExtracted(Condition condition) =>
            extracted.Exists(name =>
                TemplateReader.Uses(condition.Subject.Variables.Concat(condition.Variables), name)
            );

        // Until, and one extraction, may use what another extraction of the same step has found. Expect comes before.
        context.RequireVariables(step.Owner, variables, expect.SelectMany(condition => condition.Variables));
        variables.Add(extracted);
        context.RequireVariables(step.Owner, variables, extractions.SelectMany(one => one.Selector.Variables));
        context.RequireVariables(step.Owner, variables, until.SelectMany(condition => condition.Variables));
        return new ReplyChecks
        {
            Until = [.. until],
            Expect = [.. expect],
            Extractions = [.. extractions],
            ExtractsForUntil = until.Exists(UsesExtracted),
        };
    }

    private Extraction ReadExtraction(string variable, Field field, VariableScope variables)
    {
        var (place, part) = PartPattern.Split(field, context.Templates);
        var selector = selectors.TryRead(place)
            ?? throw field.Error(
                "write a JSONPath such as '$.token', or 'css:input[name=csrf]@value', or 'regex:id=(\\d+)', "
                    + "or 'header:Location', or 'cookie:session', or 'xpath://order/@id'."
            );
        var canMatchMany =
            part is null
            && selector is RegexSelector or CssSelector or XPathSelector or JsonPathSelector { IsSingular: false };
        return new Extraction(variable, replies.Require(selector, field))
        {
            Part = part,
            KeepsList = canMatchMany && variables.IsUsedAsList(variable),
            MayBeEmpty = canMatchMany && variables.IsLoopedOver(variable),
        };
    }

    private Condition ReadExpectBody(Field item)
    {
        const string Cause = "Unexpected body";
        if (SelectorReader.After(SelectorReader.RegexPrefix, item) is { } pattern)
        {
            return new Condition("body", PartSelector.Body, ConditionOperator.Matches)
            {
                Pattern = RegexTemplate.Read(pattern, context.Templates),
                Cause = Cause,
            };
        }

        return new Condition("body", PartSelector.Body, ConditionOperator.Contains)
        {
            Value = context.Templates.Read(item, Escapes.None),
            Cause = Cause,
        };
    }

    private Condition ReadExpectJson(MapEntry entry, Field value) =>
        new(entry.Key, selectors.ReadJsonPath(TemplateReader.KeyOf(entry, value)), ConditionOperator.SameJson)
        {
            Value = JsonBody.Read(value, context.Templates),
            IsAboutSecret = SecretNames.IsCredential(entry.Key),
            Cause = $"Unexpected {entry.Key}",
        };
}
