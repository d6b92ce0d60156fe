using PerfOps.Parsing;
using PerfOps.Templates;

namespace PerfOps.Plans.Readers;

/// <summary>Reads a step that sets variables.</summary>
internal sealed class SetReader(PlanContext context, VariableScope variables)
{
    public const string Key = "Set";

    private static readonly string[] KeysOfRequests = ["Timeout", .. PlanKeys.Failure.Except(["OnFailure"])];

    private TemplateReader Templates => context.Templates;

    public SetStep Read(Fields step)
    {
        foreach (var stray in KeysOfRequests.Select(key => step[key]).OfType<Field>())
        {
            context.Diagnostics.Add(stray.Error("a Set step sends nothing, so it is neither timed out nor retried."));
        }

        var table = step.Required(Key);

        // A hashtable's own order differs from one process to the next, and with it would the random values.
        var pending = table.Entries().OrderBy(pair => pair.Entry.Key, StringComparer.OrdinalIgnoreCase).ToList();
        if (pending.Count == 0)
        {
            throw table.Error("give at least one variable and its value, as in @{ id = '{{pick ids}}' }.");
        }

        var assignments = new List<Assignment>();
        while (pending.Count > 0)
        {
            var next = pending.FindIndex(one => !pending.Exists(other => other != one && Uses(one.Value, other.Entry)));
            if (next < 0)
            {
                var names = string.Join(", ", pending.Select(pair => pair.Entry.Key));
                variables.Add(pending.Select(pair => pair.Entry.Key));
                throw table.Error($"the values of {names} depend on each other. Set them in separate steps.");
            }

            var (entry, value) = pending[next];
            pending.RemoveAt(next);
            if (context.Diagnostics.Try(() => ReadAssignment(entry, value)) is { } assignment)
            {
                assignments.Add(assignment);
            }

            variables.Add([entry.Key]);
        }

        return new SetStep(assignments);
    }

    private static bool Uses(Field value, MapEntry other) =>
        TemplateReader.Uses(TemplateReader.NamesIn(value.Node).SelectMany(PlaceholderSyntax.WordsOf), other.Key);

    private Assignment ReadAssignment(MapEntry entry, Field value)
    {
        var name = FlowReader.ReadVariableName(TemplateReader.KeyOf(entry, value));
        var lookup = Templates.ReadAssigned(name, () => ReadValue(value));
        context.RequireVariables(value, variables, lookup.Variables);
        return new Assignment(name, lookup.Value, variables.IsUsedAsList(name) ? ListVariables.NameOf(name) : null);
    }

    private ValueLookup ReadValue(Field value)
    {
        switch (value.Node)
        {
            case ScalarNode { Kind: ScalarKind.Null }:
                throw value.Error("the value is missing. Write '' for empty text.");
            case ScalarNode { Kind: ScalarKind.Text } text when TemplateReader.IsOnePlaceholder(text.Text):
                return Templates.ReadValue(value, needsEnvironment: true);
            case ScalarNode { Kind: ScalarKind.Number or ScalarKind.Boolean }:
                return ValueLookup.Of(Key, FeedReader.ValueOf(value));
            case MapNode or ListNode:
                var json = JsonBody.Read(value, Templates);
                return json.Constant is { } constant
                    ? ValueLookup.Of(Key, new JsonText(constant))
                    : new ValueLookup(Key, scope => new JsonText(json.Render(scope)), json.Variables);
            default:
                var template = Templates.Read(value, Escapes.None);
                return new ValueLookup(Key, template.Render, template.Variables);
        }
    }
}
