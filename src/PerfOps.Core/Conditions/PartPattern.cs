using System.Text.RegularExpressions;
using PerfOps.Parsing;
using PerfOps.Templates;

namespace PerfOps.Conditions;

/// <summary>Takes one part of a URL or a header, as in <c>header:Location regex:/orders/(\d+)</c>.</summary>
internal sealed partial class PartPattern(RegexTemplate pattern)
{
    /// <summary>The place that an extraction names, and the pattern after it if there is one.</summary>
    public static (Field Place, PartPattern? Part) Split(Field field, TemplateReader templates)
    {
        if (PlaceAndPattern().Match(field.Text()) is not { Success: true } match)
        {
            return (field, null);
        }

        var pattern = RegexTemplate.Read(SelectorReader.WithText(field, match.Groups["pattern"].Value), templates);
        return (SelectorReader.WithText(field, match.Groups["place"].Value), new PartPattern(pattern));
    }

    /// <summary>The first group of the first match, decoded, since a later step escapes it for its own place.</summary>
    public string? Find(object? whole, ITemplateContext scope)
    {
        if (whole is null || pattern.For(scope).Match(Escapes.None(whole)) is not { Success: true } match)
        {
            return null;
        }

        return Uri.UnescapeDataString(RegexSelector.ValueOf(match));
    }

    [GeneratedRegex(
        @"^\s*(?<place>url|(header|cookie):\s*\S+|\$([^\s'""]|'[^']*'|""[^""]*"")*)\s+regex:(?<pattern>.+)\z",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex PlaceAndPattern();
}
