using PerfOps.Parsing;
using PerfOps.Templates;
using PerfOps.Text;

namespace PerfOps.Plans.Readers;

/// <summary>Reads the Parameters of Auth, which are further fields of the request for an OAuth token.</summary>
internal static class OAuthParameterReader
{
    private static readonly Dictionary<string, string> KeyOfField = new(StringComparer.OrdinalIgnoreCase)
    {
        ["client_id"] = "ClientId",
        ["client_secret"] = "ClientSecret",
        ["username"] = "User",
        ["password"] = "Password",
        ["scope"] = "Scope",
        ["audience"] = "Audience",
    };

    /// <summary>A name with a list of values comes once for each.</summary>
    public static List<KeyValuePair<string, string>> Read(Field? parameters, TemplateReader templates)
    {
        var fields = new List<KeyValuePair<string, string>>();
        foreach (var (entry, values) in parameters?.Entries() ?? [])
        {
            if (KeyOfField.TryGetValue(entry.Key, out var key))
            {
                throw values.Error($"give this as the key {key} of Auth.");
            }

            foreach (var value in values.Items().Select(templates.ReadFixed))
            {
                templates.KeepSecret(IsSecret(entry.Key) ? value : null);
                fields.Add(new(entry.Key, value));
            }
        }

        return fields;
    }

    private static bool IsSecret(string name) =>
        !name.EndsWith("_type", StringComparison.Ordinal)
        && (Secrets.IsSecretName(name) || name.EndsWith("assertion", StringComparison.Ordinal));
}
