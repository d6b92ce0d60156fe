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
        extractedAnywhere = new(KeysOf("Extract", plan).Concat(KeysOf("Set", plan)), StringComparer.OrdinalIgnoreCase);
        loopedOver = [.. ValuesOf("ForEach", plan).OfType<ScalarNode>().SelectMany(TemplateReader.NamesIn)];
        var asLists = TemplateReader.NamesIn(plan).SelectMany(ListVariables.ListsIn);
        var ofLoops = loopedOver.Select(placeholder => ValueTypes.Split(placeholder).Name);

        // What a script will ask for cannot be told.
        usedAsLists = [.. ofLoops, .. asLists, .. HoldsScript(plan) ? KeysOf("Extract", plan) : []];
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

    /// <summary>The names that a plan gives to what it extracts, and to the items of its loops.</summary>
    public static IEnumerable<string> NamedIn(DataNode plan) =>
        KeysOf("Extract", plan).Concat(ValuesOf("As", plan).OfType<ScalarNode>().Select(name => name.Text.Trim()));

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
                $"nothing before this step gives {{{{{PlaceholderSyntax.WithoutKeys(name)}}}}} a value, "
                + "so each request will fail. "
                + Advice(name)
            );

    private string Advice(string name)
    {
        if (name.StartsWith("env:", StringComparison.OrdinalIgnoreCase))
        {
            return $"An environment variable is written {{{{env.{name[4..]}}}}}.";
        }

        if (
            name.Split(['+', '-', '*', '/', '%'], StringSplitOptions.TrimEntries) is [var left, _, ..]
            && IsIn(known, left)
        )
        {
            return $"Arithmetic is written with add, sub, mul, div and mod, as in {{{{add {left} 1}}}}.";
        }

        if (name.Split(' ', '(') is [var first, _, ..] && Suggestion.Closest(name, known) is null)
        {
            return $"If '{first}' is meant as a function: {Suggestion.For(first, TemplateFunctions.Names)}";
        }

        return IsIn(extractedAnywhere, name)
            ? "What a step extracts reaches only the later steps of its iteration, and no tear-down, unless a set-up "
                + "extracts it."
            : Suggestion.For(name, known.Concat(Placeholders.Names).Concat(["epoch", "epoch_ms", "date"]));
    }

    private static bool IsIn(HashSet<string> variables, string placeholder) =>
        variables.Contains(placeholder) || variables.Contains(ListVariables.HolderOf(placeholder));

    private static IEnumerable<string> KeysOf(string key, DataNode plan) =>
        ValuesOf(key, plan).OfType<MapNode>().SelectMany(map => map.Entries).Select(entry => entry.Key);

    private static bool HoldsScript(DataNode node) =>
        node switch
        {
            MapNode map => map.Entries.Any(entry => HoldsScript(entry.Value)),
            ListNode list => list.Items.Any(HoldsScript),
            _ => node is ObjectNode { Value: IScript },
        };

    /// <summary>The values of a key, wherever in the plan it stands.</summary>
    private static IEnumerable<DataNode?> ValuesOf(string key, DataNode node) =>
        node switch
        {
            MapNode map => map.Entries.SelectMany(entry => ValuesOf(key, entry.Value)).Prepend(map[key]),
            ListNode list => list.Items.SelectMany(item => ValuesOf(key, item)),
            _ => [],
        };
}
