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

    /// <summary>Whether any of these placeholders is a variable, or reaches into it.</summary>
    public static bool Uses(IEnumerable<string> placeholders, string variable) =>
        placeholders.Any(name => HolderOf(name).Equals(variable, StringComparison.OrdinalIgnoreCase));

    /// <summary>The key of a table's entry, as a value that can be read as a template.</summary>
    /// <param name="owner">Names the key's place in errors.</param>
    public static Field KeyOf(MapEntry entry, Field owner) =>
        owner with
        {
            Node = new ScalarNode(entry.At, ScalarKind.Text, entry.Key),
        };

    public string? Variable(string name) => environment(name) is { Length: > 0 } value ? value : null;

    public void KeepSecret(string? value) => secrets.Add(value ?? "");

    public void KeepSecrets(IEnumerable<string> values) => secrets.AddRange(values);

    /// <summary>Keeps the value of a header, a query or an environment variable, if it is a credential.</summary>
    public void KeepIfSecret(string name, string value)
    {
        if (SecretNames.IsSecretSetting(name, value))
        {
            KeepSecret(value);
        }
    }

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

    /// <summary>Reads a text that is one placeholder, for its value as it is and not as text.</summary>
    /// <param name="prefersList">Whether an extracted variable stands for all its matches.</param>
    public ValueLookup ReadValue(Field field, bool prefersList = false)
    {
        var text = field.Text().Trim();
        if (!IsOnePlaceholder(text))
        {
            throw field.Error("expected one placeholder, such as '{{items}}'.");
        }

        var written = NamesIn(text).Single();
        if (!written.StartsWith(EnvironmentPrefix, StringComparison.OrdinalIgnoreCase))
        {
            return Refusing(field, () => Lookup(written, prefersList));
        }

        var (name, type) = ValueTypes.Split(written[EnvironmentPrefix.Length..]);
        object? value = Variable(name);
        if (value is not null && type is not null)
        {
            value = Refusing(field, () => ValueTypes.Convert(value, type, written));
        }

        return new ValueLookup(written, _ => value, []);
    }

    private static IEnumerable<string> NamesIn(string text) =>
        Placeholder().Matches(text).Select(match => match.Groups["name"].Value);

    private static T Refusing<T>(Field field, Func<T> read)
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

    private static Func<ITemplateContext, object?> VariableLookup(string name, bool prefersList)
    {
        var holder = HolderOf(name);
        var list = ListVariables.NameOf(holder);
        if (holder == name && prefersList)
        {
            return scope => scope.Variable(list) ?? scope.Variable(name);
        }

        if (holder == name || MemberPath.TryParse(name[holder.Length..]) is not { } member)
        {
            return scope => scope.Variable(name);
        }

        return scope =>
            scope.Variable(name)
            ?? (scope.Variable(holder) as JsonText)?.Find(member)
            ?? (scope.Variable(list) as JsonText)?.Find(member);
    }

    private Template Fill(Field field, string written, Escape escape)
    {
        var (name, type) = ValueTypes.Split(written);
        if (name.StartsWith(EnvironmentPrefix, StringComparison.OrdinalIgnoreCase))
        {
            name = name[EnvironmentPrefix.Length..];
            if (Variable(name) is not { } value)
            {
                var standIn = whenUnset?.Invoke(field, name);
                return escape(standIn ?? throw field.Error($"the environment variable {name} is not set."));
            }

            KeepIfSecret(name, value);
            return escape(type is null ? value : ValueTypes.Convert(value, type, written));
        }

        var lookup = Lookup(written, prefersList: false);
        object Find(ITemplateContext scope) =>
            lookup.Find(scope) ?? throw new TemplateRenderException($"No value for {{{{{written}}}}}");
        return new Template(scope => escape(Find(scope)), lookup.Variables);
    }

    private static ValueLookup Lookup(string written, bool prefersList)
    {
        var (name, type) = ValueTypes.Split(written);
        var find = VariableLookup(name, prefersList || type == ValueTypes.Json);
        var builtIn = Placeholders.Find(name.Split(' ', StringSplitOptions.RemoveEmptyEntries));
        string[] variables = builtIn is null ? [name] : [];

        // A feed's column beats a built-in of the same name.
        object? Untyped(ITemplateContext scope) => find(scope) ?? builtIn?.Invoke(scope);

        // A column may itself be named like a variable with a type.
        object? Typed(ITemplateContext scope) =>
            scope.Variable(written) ?? (Untyped(scope) is { } value ? ValueTypes.Convert(value, type!, written) : null);

        return new ValueLookup(written, type is null ? Untyped : Typed, variables);
    }

    // Whatever starts like a name is a placeholder, so that one which cannot be filled in is not sent as it stands.
    [GeneratedRegex(@"\\?\{\{\s*(?<name>[\p{L}_$]([^{}\r\n]*[^{}\s])?)\s*\}\}")]
    private static partial Regex Placeholder();
}
