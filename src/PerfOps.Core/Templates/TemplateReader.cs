using PerfOps.Parsing;
using PerfOps.Text;

namespace PerfOps.Templates;

/// <summary>Reads the text of a plan into templates, and gathers every value that must never be shown.</summary>
/// <param name="whenUnset">Stands in for an environment variable that is not set; null to refuse it.</param>
internal sealed class TemplateReader(Func<string, string?> environment, Func<Field, string, string>? whenUnset = null)
{
    private readonly List<string> secrets = [];
    private readonly List<(DataNode Text, string Name)> filledIn = [];
    private bool hasReadSecret;

    public PlanVariables Variables { get; } = new();

    /// <summary>Is told of braces that would be sent as they stand, though they look like a placeholder.</summary>
    public Action<string> Warn { get; init; } = _ => { };

    /// <summary>The placeholders that have been read so far, each with the text that holds it.</summary>
    public IReadOnlyList<(DataNode Text, string Name)> FilledIn => filledIn;

    public Secrets Secrets => new(secrets);

    /// <summary>The text as it was written, for a fingerprint.</summary>
    public static string Written(Field field) =>
        field.Node is ScalarNode { Kind: ScalarKind.Secret } ? Secrets.Mask : field.Text();

    public static bool IsOnePlaceholder(string text) => PlaceholderSyntax.IsOne(text);

    /// <summary>The names of all placeholders anywhere in some data.</summary>
    public static IEnumerable<string> NamesIn(DataNode node) =>
        node switch
        {
            MapNode map => map.Entries.SelectMany(entry =>
                PlaceholderSyntax.NamesIn(entry.Key).Concat(NamesIn(entry.Value))
            ),
            ListNode list => list.Items.SelectMany(NamesIn),
            ScalarNode { Kind: ScalarKind.Text } scalar => PlaceholderSyntax.NamesIn(scalar.Text),
            _ => [],
        };

    /// <summary>Whether any of these placeholders is a variable, or reaches into it.</summary>
    public static bool Uses(IEnumerable<string> placeholders, string variable) =>
        placeholders.Any(name => ListVariables.HolderOf(name).Equals(variable, StringComparison.OrdinalIgnoreCase));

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
    public Template Read(Field field, Func<int, Escape> escapeAt) => Read(field, escapeAt, Escapes.None);

    /// <summary>For a field of a form, whose written text and values are each escaped for a URL.</summary>
    public Template ReadEscaped(Field field, Escape escape) => Refusing(field, () => Read(field, _ => escape, escape));

    /// <summary>Reads a text that is one placeholder, for its value as it is and not as text.</summary>
    /// <param name="prefersList">Whether an extracted variable stands for all its matches.</param>
    /// <param name="needsEnvironment">Whether to refuse an environment variable that is not set.</param>
    public ValueLookup ReadValue(Field field, bool prefersList = false, bool needsEnvironment = false)
    {
        var text = field.Text().Trim();
        if (!IsOnePlaceholder(text))
        {
            throw field.Error("expected one placeholder, such as '{{items}}'.");
        }

        var written = PlaceholderSyntax.NamesIn(text).Single();
        var lookup = Refusing(field, () => Compile(field, written, isOptional: !needsEnvironment));
        return prefersList && lookup.FindAll is { } all ? lookup with { Find = all } : lookup;
    }

    /// <summary>Reads the value of a variable, which is a secret from here on if that value uses one.</summary>
    public T ReadAssigned<T>(string variable, Func<T> read)
    {
        hasReadSecret = false;
        var value = read();
        if (hasReadSecret)
        {
            Variables.DeclareSecret(variable);
        }

        return value;
    }

    private static T Refusing<T>(Field field, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (TemplateRenderException error)
        {
            throw field.Error(error.Message.EndsWith('?') ? error.Message : $"{error.Message}.");
        }
    }

    private Template Read(Field field, Func<int, Escape> escapeAt, Escape escapeText)
    {
        var text = field.Text();
        if (field.Node is ScalarNode { Kind: ScalarKind.Secret })
        {
            KeepSecret(text);
            hasReadSecret = true;
            return escapeText(text);
        }

        var parts = new List<Template>();
        var done = 0;
        foreach (var match in PlaceholderSyntax.In(text).AsEnumerable())
        {
            parts.Add(escapeText(text[done..match.Index]));
            done = match.Index + match.Length;
            if (PlaceholderSyntax.NameOf(match) is { } name)
            {
                parts.Add(Refusing(field, () => Fill(field, name, escapeAt(match.Index))));
                continue;
            }

            parts.Add(escapeText("{{"));
            if (!match.Groups["escape"].Success)
            {
                const string Problem =
                    "'{{' starts no placeholder here, so it is sent as it stands. A placeholder starts with a name "
                    + @"and ends with '}}'. If you mean the braces, write \{{.";
                Warn(field.Error(Problem).Message);
            }
        }

        return Template.Join([.. parts, escapeText(text[done..])]);
    }

    private Template Fill(Field field, string written, Escape escape)
    {
        var lookup = Compile(field, written, isOptional: false);
        return lookup.Constant is { } constant
            ? escape(constant)
            : new Template(scope => escape(lookup.Value(scope)), lookup.Variables);
    }

    private ValueLookup Compile(Field field, string written, bool isOptional)
    {
        filledIn.Add((field.Node, written));
        var compiler = new ExpressionCompiler(
            Variables,
            (name, mayLack) => FromEnvironment(field, name, mayLack),
            KeepSecret
        );
        var lookup = compiler.Compile(written, isOptional);
        hasReadSecret |= lookup.IsSecret;
        return lookup;
    }

    private ValueLookup FromEnvironment(Field field, string name, bool isOptional)
    {
        var shown = ExpressionCompiler.EnvironmentPrefix + name;
        if (Variable(name) is { } value)
        {
            KeepIfSecret(name, value);
            return ValueLookup.Of(shown, value) with { IsSecret = SecretNames.IsSecretSetting(name, value) };
        }

        if (isOptional)
        {
            return new ValueLookup(shown, _ => null, []);
        }

        var standIn = whenUnset?.Invoke(field, name)
            ?? throw field.Error($"the environment variable {name} is not set.");
        return ValueLookup.Of(shown, standIn) with { IsStandIn = true };
    }
}
