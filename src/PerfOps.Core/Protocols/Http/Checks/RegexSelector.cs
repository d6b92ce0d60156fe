using System.Text.RegularExpressions;
using PerfOps.Templates;

namespace PerfOps.Protocols.Http.Checks;

/// <summary>Finds the first group of a pattern, or with none the whole match.</summary>
internal sealed record RegexSelector : ResponseSelector
{
    private static readonly TimeSpan MatchTimeout = TimeSpan.FromSeconds(1);

    private readonly Template pattern;
    private readonly Regex? constantRegex;

    public RegexSelector(Template pattern)
    {
        this.pattern = pattern;
        constantRegex = pattern.Constant is { } text ? Compile(text) : null;
    }

    public override IReadOnlyList<string> Variables => pattern.Variables;

    /// <exception cref="RegexParseException">It is no pattern.</exception>
    public static Regex Compile(string pattern) => new(pattern, RegexOptions.CultureInvariant, MatchTimeout);

    public string? Find(string body, ITemplateContext scope)
    {
        var match = (constantRegex ?? Compile(pattern.Render(scope))).Match(body);
        return match.Success ? match.Groups[match.Groups.Count > 1 ? 1 : 0].Value : null;
    }
}
