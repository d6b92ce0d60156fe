using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace PerfOps.Reports.Formats.Png;

/// <summary>The rules of chart.css that select an element by its own name and classes.</summary>
internal sealed partial class StyleSheet(string css)
{
    private readonly List<(string[] Selector, string Declarations)> rules =
    [
        .. from rule in Rule().Matches(css)
        from selector in rule.Groups["selectors"].Value.Split(',', StringSplitOptions.TrimEntries)
        let parts = selector.Split('.')
        orderby parts.Length, parts[0].Length > 0
        select (parts, rule.Groups["declarations"].Value),
    ];

    /// <summary>The properties of an element, on top of those that it inherits.</summary>
    public Dictionary<string, string> StyleOf(XElement element, Dictionary<string, string> inherited)
    {
        var classes = ((string?)element.Attribute("class") ?? "").Split(' ');
        var style = new Dictionary<string, string>(inherited);
        var declarations =
            from rule in rules
            where rule.Selector[0] is "" || rule.Selector[0] == element.Name.LocalName
            where rule.Selector[1..].All(classes.Contains)
            from declaration in rule.Declarations.Split(
                ';',
                StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries
            )
            select declaration.Split(':', 2, StringSplitOptions.TrimEntries);
        foreach (var declaration in declarations)
        {
            style[declaration[0]] = declaration[1];
        }

        return style;
    }

    [GeneratedRegex(@"(?<selectors>[^{}]+)\{(?<declarations>[^}]*)\}")]
    private static partial Regex Rule();
}
