using System.Text.RegularExpressions;
using PerfOps.Documents;
using PerfOps.Text;

namespace PerfOps.Plans;

/// <summary>Fills in <c>{{env.NAME}}</c>, and gathers every value that must never be shown.</summary>
internal sealed partial class PlanText(Func<string, string?> environment)
{
    private readonly List<string> secrets = [];

    public Secrets Secrets => new(secrets);

    public string? Variable(string name) => environment(name) is { Length: > 0 } value ? value : null;

    public void KeepSecret(string value) => secrets.Add(value);

    /// <param name="escape">Makes a value safe at its index in the text.</param>
    public string Expand(Field field, Func<string, int, string>? escape = null)
    {
        if (field.Node is ScalarNode { Kind: ScalarKind.Secret } secure)
        {
            KeepSecret(secure.Text);
            return secure.Text;
        }

        return Placeholder().Replace(field.Text(), match =>
        {
            var name = match.Groups["name"].Value;
            if (!name.StartsWith("env.", StringComparison.OrdinalIgnoreCase))
            {
                throw field.Error($"unknown placeholder {match.Value}. For an environment variable, write {{{{env.{name}}}}}.");
            }

            var value = Variable(name[4..]) ?? throw field.Error($"the environment variable {name[4..]} is not set.");
            KeepSecret(value);
            return escape?.Invoke(value, match.Index) ?? value;
        });
    }

    [GeneratedRegex(@"\{\{\s*(?<name>[A-Za-z_][\w.-]*)\s*\}\}")]
    private static partial Regex Placeholder();
}
