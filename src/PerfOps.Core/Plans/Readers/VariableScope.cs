using PerfOps.Parsing;
using PerfOps.Templates;
using PerfOps.Text;

namespace PerfOps.Plans.Readers;

/// <summary>Follows which variables have a value by each step, to find those that never will.</summary>
internal sealed class VariableScope
{
    private readonly HashSet<string> known = new(StringComparer.OrdinalIgnoreCase);
    private readonly HashSet<string> extractedAnywhere;

    public VariableScope(DataNode plan) => extractedAnywhere = new(Extracted(plan), StringComparer.OrdinalIgnoreCase);

    private VariableScope(VariableScope outer)
    {
        extractedAnywhere = outer.extractedAnywhere;
        known.UnionWith(outer.known);
        IsOpen = outer.IsOpen;
    }

    /// <summary>Whether a script, or a feed that could not be read, may have given any variable a value.</summary>
    public bool IsOpen { get; set; }

    /// <summary>A scope for one scenario, whose variables the others do not see.</summary>
    public VariableScope Branch() => new(this);

    public void Add(IEnumerable<string> names) => known.UnionWith(names);

    /// <summary>Whether the template needs a value that is only extracted later, as a token is by the login.</summary>
    public bool IsPremature(Template template) =>
        template.Variables.Any(name => !IsIn(known, name) && IsIn(extractedAnywhere, name));

    public IEnumerable<string> Unresolved(IEnumerable<string> names) =>
        names
            .Where(name => !IsOpen && !IsIn(known, name))
            .Select(name =>
                $"nothing before this step gives {{{{{name}}}}} a value, so each request will fail. "
                + Suggestion.For(name, known.Concat(Placeholders.Names))
            );

    private static bool IsIn(HashSet<string> variables, string placeholder) =>
        variables.Contains(placeholder) || variables.Contains(TemplateReader.HolderOf(placeholder));

    private static IEnumerable<string> Extracted(DataNode node) =>
        node switch
        {
            MapNode map => ((map["Extract"] as MapNode)?.Entries.Select(entry => entry.Key) ?? []).Concat(
                map.Entries.SelectMany(entry => Extracted(entry.Value))
            ),
            ListNode list => list.Items.SelectMany(Extracted),
            _ => [],
        };
}
