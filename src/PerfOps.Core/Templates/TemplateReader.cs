using System.Text.RegularExpressions;
using PerfOps.Parsing;
using PerfOps.Text;

namespace PerfOps.Templates;

/// <summary>Reads the text of a plan into templates, and gathers every value that must never be shown.</summary>
/// <param name="whenUnset">Stands in for an environment variable that is not set; null to refuse it.</param>
internal sealed partial class TemplateReader(
    Func<string, string?> environment,
    Func<Field, string, string>? whenUnset = null
)
{
    private const string EnvironmentPrefix = "env.";

    private readonly List<string> secrets = [];

    public Secrets Secrets => new(secrets);

    /// <summary>The text as it was written, for a fingerprint.</summary>
    public static string Written(Field field) =>
        field.Node is ScalarNode { Kind: ScalarKind.Secret } ? Secrets.Mask : field.Text();

    public static bool IsOnePlaceholder(string text) =>
        Placeholder().Match(text) is { Success: true } match && match.Length == text.Length && text[0] != '\\';

    /// <summary>Text in which nothing will be taken for a placeholder.</summary>
    public static string Literal(string text) => Placeholder().Replace(text, match => @"\" + match.Value);

    /// <summary>The names of all placeholders anywhere in some data.</summary>
    public static IEnumerable<string> NamesIn(DataNode node) =>
        node switch
        {
            MapNode map => map.Entries.SelectMany(entry => NamesIn(entry.Key).Concat(NamesIn(entry.Value))),
            ListNode list => list.Items.SelectMany(NamesIn),
            ScalarNode { Kind: ScalarKind.Text } scalar => NamesIn(scalar.Text),
            _ => [],
        };

    /// <summary>The variable that a placeholder reaches into: <c>ids</c> for <c>ids[0]</c>.</summary>
    public static string HolderOf(string name) => name.Split('[', '.')[0];

    /// <summary>The key of a table's entry, as a value that can be read as a template.</summary>
    /// <param name="owner">Names the key's place in errors.</param>
    public static Field KeyOf(MapEntry entry, Field owner) =>
        owner with
        {
            Node = new ScalarNode(entry.At, ScalarKind.Text, entry.Key),
        };

    public string? Variable(string name) => environment(name) is { Length: > 0 } value ? value : null;

    public void KeepSecret(string? value) => secrets.Add(value ?? "");

    /// <summary>For a setting that is fixed before the run, where only environment variables can stand.</summary>
    public string ReadFixed(Field field) =>
        Read(field, Escapes.None).Constant ?? throw field.Error("only {{env.NAME}} can be filled in here.");

    /// <summary>For a place in which the written text needs the same care as the values.</summary>
    public Template ReadWhole(Field field, Escape escape) =>
        Refusing(field, () => Read(field, Escapes.None).Select(text => escape(text)));

    public Template Read(Field field, Escape escape) => Read(field, _ => escape);

    /// <param name="escapeAt">How to write the value of the placeholder at an index of the text.</param>
    public Template Read(Field field, Func<int, Escape> escapeAt)
    {
        var text = field.Text();
        if (field.Node is ScalarNode { Kind: ScalarKind.Secret })
        {
            KeepSecret(text);
            return text;
        }

        var parts = new List<Template>();
        var done = 0;
        foreach (Match match in Placeholder().Matches(text))
        {
            parts.Add(text[done..match.Index]);
            parts.Add(
                match.Value[0] == '\\'
                    ? match.Value[1..]
                    : Refusing(field, () => Fill(field, match.Groups["name"].Value, escapeAt(match.Index)))
            );
            done = match.Index + match.Length;
        }

        return Template.Join([.. parts, text[done..]]);
    }

    private static IEnumerable<string> NamesIn(string text) =>
        Placeholder().Matches(text).Select(match => match.Groups["name"].Value);

    private static Template Refusing(Field field, Func<Template> read)
    {
        try
        {
            return read();
        }
        catch (TemplateRenderException error)
        {
            throw field.Error($"{error.Message}.");
        }
    }

    private Template Fill(Field field, string name, Escape escape)
    {
        if (name.StartsWith(EnvironmentPrefix, StringComparison.OrdinalIgnoreCase))
        {
            name = name[EnvironmentPrefix.Length..];
            var value = Variable(name)
                ?? whenUnset?.Invoke(field, name)
                ?? throw field.Error($"the environment variable {name} is not set.");
            KeepSecret(value);
            return escape(value);
        }

        // A feed's column beats a built-in of the same name.
        if (Placeholders.Find(name.Split(' ', StringSplitOptions.RemoveEmptyEntries)) is { } builtIn)
        {
            return new Template(scope => escape(scope.Variable(name) ?? builtIn(scope)), []);
        }

        var holder = HolderOf(name);
        var member = holder == name ? null : MemberPath.TryParse(name[holder.Length..]);
        object Find(ITemplateContext scope) =>
            scope.Variable(name)
            ?? (member is null ? null : (scope.Variable(holder) as JsonText)?.Find(member))
            ?? throw new TemplateRenderException($"No value for {{{{{name}}}}}");

        return new Template(scope => escape(Find(scope)), [name]);
    }

    // Whatever starts like a name is a placeholder, so that one which cannot be filled in is not sent as it stands.
    [GeneratedRegex(@"\\?\{\{\s*(?<name>[\p{L}_$]([^{}\r\n]*[^{}\s])?)\s*\}\}")]
    private static partial Regex Placeholder();
}
