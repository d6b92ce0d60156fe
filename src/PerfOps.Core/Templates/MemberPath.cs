using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace PerfOps.Templates;

/// <summary>
/// The way to one value inside JSON, by names and indexes alone: <c>.items[0].id</c>. A list has a <c>length</c>.
/// </summary>
internal sealed partial class MemberPath
{
    private readonly (string? Name, int Index)[] steps;

    private MemberPath((string? Name, int Index)[] steps) => this.steps = steps;

    /// <summary>The way to one member, whatever its name holds.</summary>
    public static MemberPath Of(string name) => new([(name, 0)]);

    /// <returns>Null when the text is anything more than that.</returns>
    public static MemberPath? TryParse(string text)
    {
        if (Steps().Match(text) is not { Success: true } match)
        {
            return null;
        }

        return new MemberPath([.. match.Groups["step"].Captures.Select(step => ReadStep(step.Value))]);
    }

    public bool TryFind(JsonElement root, out JsonElement found)
    {
        found = root;
        foreach (var (name, index) in steps)
        {
            if (name is null && found.ValueKind == JsonValueKind.Array && index < found.GetArrayLength())
            {
                found = found[index];
            }
            else if (name == "length" && found.ValueKind == JsonValueKind.Array)
            {
                found = JsonElement.Parse(found.GetArrayLength().ToString(CultureInfo.InvariantCulture));
            }
            else if (name is null || found.ValueKind != JsonValueKind.Object || !found.TryGetProperty(name, out found))
            {
                return false;
            }
        }

        return true;
    }

    private static (string? Name, int Index) ReadStep(string step) =>
        step[0] == '.' ? (step[1..], 0) : (null, int.Parse(step[1..^1], CultureInfo.InvariantCulture));

    [GeneratedRegex(@"^(?<step>\.[\p{L}_]\w*|\[(0|[1-9][0-9]{0,8})\])*\z")]
    private static partial Regex Steps();
}
