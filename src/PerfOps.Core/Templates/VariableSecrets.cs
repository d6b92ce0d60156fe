using System.Text.Json;
using PerfOps.Text;

namespace PerfOps.Templates;

/// <summary>
/// Finds the credentials among variables, such as a feed's password or a token that a step extracted.
/// </summary>
internal static class VariableSecrets
{
    private const int MaxSearchedJson = 64 * 1024;

    public static IEnumerable<string> In(KeyValuePair<string, object?> variable)
    {
        if (variable.Value is JsonText { Text: ['{' or '[', ..] and { Length: <= MaxSearchedJson } } json)
        {
            return InJson(variable.Key, json.Text);
        }

        var text = variable.Value is string or long or int or JsonText or ByteValue or UrlText
            ? Escapes.None(variable.Value)
            : null;
        return text is not null && SecretNames.IsSecret(variable.Key, text) && !IsSetting(variable.Key, text)
            ? [text]
            : [];
    }

    // A column such as "session" may hold "morning".
    private static bool IsSetting(string name, string value) =>
        !name.Equals("pass", StringComparison.OrdinalIgnoreCase)
        && !SecretNames.IsSurelyCredential(name)
        && value.All(char.IsLetter)
        && CredentialPatterns.IsOrdinary(value);

    private static List<string> InJson(string name, string json)
    {
        try
        {
            using var document = JsonDocument.Parse(json);
            return [.. In(name, document.RootElement)];
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            // It is nested too deep, or holds a broken escape, so no template can reach into it either.
            return [];
        }
    }

    private static IEnumerable<string> In(string name, JsonElement value) =>
        value.ValueKind switch
        {
            JsonValueKind.Object => value.EnumerateObject().SelectMany(member => In(member.Name, member.Value)),
            JsonValueKind.Array => value.EnumerateArray().SelectMany(item => In(name, item)),
            JsonValueKind.String => In(new(name, value.GetString())),
            _ => [],
        };
}
