using System.Globalization;
using System.Text.RegularExpressions;

namespace PerfOps.Monitoring.Target;

/// <summary>One scrape in Prometheus' text format.</summary>
internal sealed partial class PrometheusText(string text)
{
    private readonly ILookup<string, (string Labels, double Value)> samples = text.Split('\n')
        .Select(line => Sample().Match(line.Trim()))
        .Where(match => match.Success)
        .ToLookup(
            match => match.Groups["name"].Value,
            match =>
                (match.Groups["labels"].Value, double.Parse(match.Groups["value"].Value, CultureInfo.InvariantCulture))
        );

    public bool IsEmpty => samples.Count == 0;

    public bool IsCounter(string selector)
    {
        var name = Name(selector);
        return name.EndsWith("_total", StringComparison.Ordinal)
            || text.Contains($"# TYPE {name} counter", StringComparison.Ordinal);
    }

    /// <summary>
    /// The sum over the samples that match <c>name</c> or <c>name{label="value"}</c>; null when none does.
    /// </summary>
    public double? Sum(string selector)
    {
        var wanted = Label().Matches(selector).Select(label => label.Value).ToList();
        var values = samples[Name(selector)]
            .Where(sample =>
                wanted.Count == 0 || !wanted.Except(Label().Matches(sample.Labels).Select(label => label.Value)).Any()
            )
            .Select(sample => sample.Value)
            .ToList();
        return values.Count == 0 ? null : values.Sum();
    }

    private static string Name(string selector) => selector.Split('{')[0].Trim();

    [GeneratedRegex(
        @"^(?<name>[A-Za-z_:][\w:]*)\s*(?<labels>\{(""(\\.|[^""\\])*""|[^""}])*\})?\s+(?<value>[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?)(\s|$)"
    )]
    private static partial Regex Sample();

    [GeneratedRegex(@"\w+=""(\\.|[^""\\])*""")]
    private static partial Regex Label();
}
