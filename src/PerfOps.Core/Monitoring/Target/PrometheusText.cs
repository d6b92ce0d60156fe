using System.Globalization;
using System.Text.RegularExpressions;
using PerfOps.Plans;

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

    /// <summary>The sum over the samples that a selector matches; null when it matches none.</summary>
    public double? Sum(string selector) => Values(selector) is [_, ..] values ? values.Sum() : null;

    /// <summary>Whether there is a metric of the selector's name, whatever its labels.</summary>
    public bool HasMetric(string selector) => samples.Contains(Name(selector));

    private List<double> Values(string selector)
    {
        var matcher = new MetricMatcher(selector);
        return
        [
            .. samples[matcher.Name]
                .Where(sample => matcher.Matches(label => ValueOf(label, sample.Labels)))
                .Select(sample => sample.Value),
        ];
    }

    private static string ValueOf(string label, string labels) =>
        MetricMatcher.Unescape(
            Label().Matches(labels).FirstOrDefault(one => one.Groups["name"].Value == label)?.Groups["value"].Value
                ?? ""
        );

    private static string Name(string selector) => selector.Split('{')[0].Trim();

    [GeneratedRegex(
        @"^(?<name>[A-Za-z_:][\w:]*)\s*(?<labels>\{(""(\\.|[^""\\])*""|[^""}])*\})?\s+(?<value>[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?)(\s|$)"
    )]
    private static partial Regex Sample();

    [GeneratedRegex(@"(?<name>\w+)\s*=\s*""(?<value>(\\.|[^""\\])*)""")]
    private static partial Regex Label();
}
