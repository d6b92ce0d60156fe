using System.Collections;
using System.Management.Automation;
using System.Management.Automation.Language;
using System.Net;
using System.Security;
using System.Text;
using PerfOps.Plans;
using PerfOps.Text;

namespace PerfOps.Values;

/// <summary>
/// A script block's text with its <c>$using:</c> values, so that any runspace can run a copy of its own.
/// </summary>
internal sealed class PortableScript : IScript
{
    private const string Prefix = "using:";

    // It marks the variable itself, so that the mark travels with the script to another host.
    private const string CredentialSuffix = "_secret";

    private readonly Dictionary<string, object?> values = new(StringComparer.OrdinalIgnoreCase);
    private readonly string? fileName;
    private readonly int firstLine;

    /// <summary>
    /// Takes the values as they are now. Objects are shared, not copied, as in ForEach-Object -Parallel.
    /// </summary>
    public PortableScript(ScriptBlock block, SessionState session)
    {
        Block = block;
        MissingUsingWarning = MissingUsingAnalyzer.Find(block, session);
        Text = block.ToString();
        var start = block.Ast.Extent.StartOffset + block.Ast.Extent.Text.IndexOf(Text, StringComparison.Ordinal);
        var before = block.Ast.Extent.Text.AsSpan(0, start - block.Ast.Extent.StartOffset);
        firstLine = block.Ast.Extent.StartLineNumber + before.Count('\n');
        fileName = Path.GetFileName(block.File);
        var body = new StringBuilder(Text);
        var variables = block
            .Ast.FindAll(node => node is UsingExpressionAst, searchNestedScriptBlocks: true)
            .Select(node => UsingExpressionAst.ExtractUsingVariable((UsingExpressionAst)node))
            .OrderByDescending(variable => variable.Extent.StartOffset);
        foreach (var variable in variables)
        {
            var name = variable.VariablePath.UserPath;
            name = name.StartsWith(Prefix, StringComparison.OrdinalIgnoreCase) ? name[Prefix.Length..] : name;
            var own = $"{Id}_{values.Count}{(SecretNames.IsCredential(name) ? CredentialSuffix : "")}";

            // A variable may hold null, so this object stands for one that does not exist.
            var value = session.PSVariable.GetValue(name, defaultValue: this);
            if (value == this)
            {
                throw new PerfOpsException($"$using:{name} has no value, since there is no variable ${name} here.");
            }

            values[own] = value;
            body.Remove(variable.Extent.StartOffset - start, variable.Extent.Text.Length)
                .Insert(variable.Extent.StartOffset - start, variable.Splatted ? $"@{own}" : $"${{{own}}}");
        }

        Body = body.ToString();
    }

    private PortableScript(PSObject packed)
    {
        object Part(string name) => packed.Properties[name].Value;

        Text = (string)Part(nameof(Text));
        Body = (string)Part(nameof(Body));
        Block = ScriptBlock.Create(Body);
        fileName = packed.Properties[nameof(fileName)]?.Value as string;
        firstLine = packed.Properties[nameof(firstLine)]?.Value as int? ?? 1;
        foreach (DictionaryEntry entry in (IDictionary)((PSObject)Part(nameof(Values))).BaseObject)
        {
            values[$"{entry.Key}"] = entry.Value;
        }
    }

    /// <summary>Fit to name a function or a variable.</summary>
    public string Id { get; } = $"PerfOps{UniqueIds.Full()}";

    public ScriptBlock Block { get; }

    /// <summary>Why it would go wrong in another runspace, or null.</summary>
    public string? MissingUsingWarning { get; }

    public string Text { get; }

    /// <summary>The text, with a plain variable for each <c>$using:</c>.</summary>
    public string Body { get; }

    /// <summary>The values of those variables.</summary>
    public IReadOnlyDictionary<string, object?> Values => values;

    public IEnumerable<string> Credentials =>
        values
            .Select(pair => (pair.Key, Value: pair.Value is PSObject wrapped ? wrapped.BaseObject : pair.Value))
            .Select(pair =>
                pair.Value switch
                {
                    PSCredential credential => credential.GetNetworkCredential().Password,
                    SecureString secure => new NetworkCredential("", secure).Password,
                    string text when pair.Key.EndsWith(CredentialSuffix, StringComparison.Ordinal) => text,
                    _ => null,
                }
            )
            .OfType<string>();

    public static PortableScript Unpack(string packed) => new((PSObject)PSSerializer.Deserialize(packed));

    /// <summary>Where a line of a copy of <see cref="Body"/> stands in the user's own text.</summary>
    /// <param name="text">The line as it ran, which tells it from the same line of other code.</param>
    /// <returns>Null for a line that is not the script's.</returns>
    public string? PlaceOf(int line, string text)
    {
        var own = Body.Split('\n').ElementAtOrDefault(line - 1)?.Trim();
        if (string.IsNullOrEmpty(own) || !text.Contains(own, StringComparison.Ordinal))
        {
            return null;
        }

        return fileName is null ? $"Line {line} of the script" : $"{fileName} line {firstLine + line - 1}";
    }

    /// <summary>For another machine. Values are copied as remoting copies them.</summary>
    public string Pack()
    {
        var packed = new PSObject();
        packed.Properties.Add(new PSNoteProperty(nameof(Text), Text));
        packed.Properties.Add(new PSNoteProperty(nameof(Body), Body));
        packed.Properties.Add(new PSNoteProperty(nameof(Values), new Hashtable(values)));
        packed.Properties.Add(new PSNoteProperty(nameof(fileName), fileName));
        packed.Properties.Add(new PSNoteProperty(nameof(firstLine), firstLine));
        return PSSerializer.Serialize(packed, depth: 6);
    }
}
