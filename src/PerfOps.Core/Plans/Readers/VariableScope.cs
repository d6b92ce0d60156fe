using PerfOps.Parsing;
using PerfOps.Templates;
using PerfOps.Text;

namespace PerfOps.Plans.Readers;

/// <summary>Follows which variables have a value by each step, to find those that never will.</summary>
internal sealed class VariableScope
{
    private readonly HashSet<string> known = new(StringComparer.OrdinalIgnoreCase);
    private readonly HashSet<string> extractedAnywhere;
    private readonly List<string> loopedOver;
    private readonly List<string> usedAsLists;

    public VariableScope(DataNode plan)
    {
        var extracted = ValuesOf("Extract", plan).OfType<MapNode>().SelectMany(map => map.Entries);
        extractedAnywhere = new(extracted.Select(entry => entry.Key), StringComparer.OrdinalIgnoreCase);
        loopedOver = [.. ValuesOf("ForEach", plan).OfType<ScalarNode>().SelectMany(TemplateReader.NamesIn)];
        var asLists = TemplateReader.NamesIn(plan).Where(ListVariables.IsListUse);
        usedAsLists = [.. loopedOver.Concat(asLists).Select(placeholder => ValueTypes.Split(placeholder).Name)];
    }

    private VariableScope(VariableScope outer)
    {
        extractedAnywhere = outer.extractedAnywhere;
        loopedOver = outer.loopedOver;
        usedAsLists = outer.usedAsLists;
        known.UnionWith(outer.known);
        IsOpen = outer.IsOpen;
    }

    /// <summary>Whether a script, or a feed that could not be read, may have given any variable a value.</summary>
    public bool IsOpen { get; set; }

    /// <summary>A scope for one scenario, whose variables the others do not see.</summary>
    public VariableScope Branch() => new(this);

    public void Add(IEnumerable<string> names) => known.UnionWith(names);

    /// <summary>Whether any step wants all the matches of a variable's extraction.</summary>
    public bool IsUsedAsList(string variable) => TemplateReader.Uses(usedAsLists, variable);

    public bool IsLoopedOver(string variable) => loopedOver.Contains(variable, StringComparer.OrdinalIgnoreCase);

    /// <summary>Whether the template needs a value that is only extracted later, as a token is by the login.</summary>
    public bool IsPremature(Template template) =>
        template.Variables.Any(name => !IsIn(known, name) && IsIn(extractedAnywhere, name));

    public IEnumerable<string> Unresolved(IEnumerable<string> names) =>
        names
            .Where(name => !IsOpen && !IsIn(known, name))
            .Select(name =>
                $"nothing before this step gives {{{{{name}}}}} a value, so each request will fail. "
                + Advice(name)
            );

    private string Advice(string name)
    {
        if (name.StartsWith("env:", StringComparison.OrdinalIgnoreCase))
        {
            return $"An environment variable is written {{{{env.{name[4..]}}}}}.";
        }

        return IsIn(extractedAnywhere, name)
            ? "What a step extracts reaches only the later steps of its iteration, and no tear-down, unless a set-up "
                + "extracts it."
            : Suggestion.For(name, known.Concat(Placeholders.Names));
    }

    private static bool IsIn(HashSet<string> variables, string placeholder) =>
        variables.Contains(placeholder) || variables.Contains(TemplateReader.HolderOf(placeholder));

    /// <summary>The values of a key, wherever in the plan it stands.</summary>
    private static IEnumerable<DataNode?> ValuesOf(string key, DataNode node) =>
        node switch
        {
            MapNode map => map.Entries.SelectMany(entry => ValuesOf(key, entry.Value)).Prepend(map[key]),
            ListNode list => list.Items.SelectMany(item => ValuesOf(key, item)),
            _ => [],
        };
}
