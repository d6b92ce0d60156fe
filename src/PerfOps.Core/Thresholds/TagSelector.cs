using System.Text.RegularExpressions;

namespace PerfOps.Thresholds;

/// <summary>
/// A metric of k6's, and the tags that its points must all have: <c>checks{group:::pay,kind:api}</c>.
/// </summary>
internal sealed partial record TagSelector(string Metric, IReadOnlyList<(string Name, string Value)> Tags)
{
    /// <returns>Null when the text has another shape.</returns>
    public static TagSelector? Parse(string text)
    {
        static string Bare(string word) => word.Trim().Trim('"', '\'');

        if (Shape().Match(text) is not { Success: true } match)
        {
            return null;
        }

        var tags = match.Groups["tags"].Value.Split(',').Select(tag => tag.Split(':', 2)).ToList();
        return tags.TrueForAll(tag => tag.Length == 2 && Bare(tag[0]).Length > 0 && Bare(tag[1]).Length > 0)
            ? new(match.Groups["metric"].Value, tags.ConvertAll(tag => (Bare(tag[0]), Bare(tag[1]))))
            : null;
    }

    public bool Matches(IReadOnlyDictionary<string, string> tags) =>
        Tags.All(tag => tags.GetValueOrDefault(tag.Name) == tag.Value);

    [GeneratedRegex(@"^(?<metric>\w+)\s*\{(?<tags>.+)\}$")]
    private static partial Regex Shape();
}
