namespace PerfOps.Parsing;

/// <summary>The values of a map by key, in any letter case. A null value counts as absent.</summary>
internal sealed class Fields(Field owner, IEnumerable<(string Key, Field Value)> entries)
{
    private readonly Dictionary<string, Field> values = entries
        .Where(entry => entry.Value.Node is not ScalarNode { Kind: ScalarKind.Null })
        .ToDictionary(StringComparer.OrdinalIgnoreCase);

    public Field Owner => owner;

    public Field? this[string key] => values.GetValueOrDefault(key);

    /// <summary>The same map with another value for a key, or with null none.</summary>
    public Fields With(string key, Field? value)
    {
        var others = values.Where(pair => !pair.Key.Equals(key, StringComparison.OrdinalIgnoreCase));
        var kept = others.Select(pair => (pair.Key, pair.Value));
        return new Fields(owner, value is null ? kept : kept.Append((key, value)));
    }

    /// <summary>The one of these keys that is present, with its name; null when none is.</summary>
    public (string Key, Field Value)? OneOf(params string[] keys) =>
        keys.Where(values.ContainsKey).ToList() switch
        {
            [] => null,
            [var key] => (key, values[key]),
            var several => throw values[several[1]].Error($"give either {several[0]} or {several[1]}, not both."),
        };

    public Field Required(string key) => this[key] ?? throw owner.Error($"the key '{key}' is missing.");

    public (string Key, Field Value) RequiredOneOf(params string[] keys) =>
        OneOf(keys) ?? throw owner.Error($"give one of the keys {string.Join(", ", keys)}.");
}
