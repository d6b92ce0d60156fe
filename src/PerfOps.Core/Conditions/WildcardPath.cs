using System.Text.Json;
using PerfOps.Templates;

namespace PerfOps.Conditions;

/// <summary>A JSONPath of names, indexes and <c>[*]</c>, which needs none of the work of a general query.</summary>
internal sealed class WildcardPath
{
    private readonly MemberPath[] stretches;

    private WildcardPath(MemberPath[] stretches) => this.stretches = stretches;

    /// <returns>Null when the path is anything more than that.</returns>
    public static WildcardPath? TryParse(string path)
    {
        // In a query, 'length' is a name like any other.
        if (!path.StartsWith('$') || path.Contains(".length", StringComparison.Ordinal))
        {
            return null;
        }

        var stretches = Array.ConvertAll(path[1..].Split("[*]"), MemberPath.TryParse);
        return stretches.Contains(null) ? null : new WildcardPath(stretches!);
    }

    public object?[] Find(JsonElement root)
    {
        var matches = new List<object?>();
        Gather(root, 0, matches);
        return [.. matches];
    }

    private void Gather(JsonElement from, int stretch, List<object?> matches)
    {
        if (!stretches[stretch].TryFind(from, out var found))
        {
            return;
        }

        if (stretch == stretches.Length - 1)
        {
            matches.Add(JsonText.VariableOf(found));
        }
        else if (found.ValueKind == JsonValueKind.Array)
        {
            foreach (var item in found.EnumerateArray())
            {
                Gather(item, stretch + 1, matches);
            }
        }
        else if (found.ValueKind == JsonValueKind.Object)
        {
            foreach (var member in found.EnumerateObject())
            {
                Gather(member.Value, stretch + 1, matches);
            }
        }
    }
}
