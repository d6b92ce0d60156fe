using System.Globalization;
using System.Text.RegularExpressions;

namespace PerfOps.Results;

/// <summary>One figure of a histogram, such as its mean or a percentile.</summary>
internal sealed partial record Statistic(string Name, double? Percentile = null)
{
    public static readonly Statistic Mean = new("mean");

    public static readonly Statistic StandardDeviation = new("stddev");

    /// <summary>
    /// Reads <c>p95</c> or <c>lag_p95</c> as the name of a histogram, which may be empty, and a statistic.
    /// </summary>
    public static (string Of, Statistic Statistic)? Split(string name)
    {
        if (Suffix().Match(name) is not { Success: true } match)
        {
            return null;
        }

        var of = match.Groups["of"].Value;
        var statistic = match.Groups["statistic"].Value switch
        {
            "avg" => "mean",
            "med" or "median" => "p50",
            var same => same,
        };
        if (!statistic.StartsWith('p'))
        {
            return (of, new Statistic(statistic));
        }

        // p999 is the customary short form of p99.9.
        var digits = statistic.Trim('p', '(', ')');
        var isShortForm =
            digits.Length > 2 && digits.StartsWith("99", StringComparison.Ordinal) && !digits.Contains('.');
        var rank = double.Parse(isShortForm ? digits.Insert(2, ".") : digits, CultureInfo.InvariantCulture);
        return rank > 100
            ? null
            : (of, new Statistic("p" + rank.ToString("0.######", CultureInfo.InvariantCulture), rank));
    }

    public double? Read(Distribution? distribution) =>
        Name switch
        {
            "min" => distribution?.Min,
            "mean" => distribution?.Mean,
            "max" => distribution?.Max,
            "sum" => distribution?.Sum,
            "stddev" => distribution?.StandardDeviation(),
            _ => distribution?.Percentile(Percentile.GetValueOrDefault()),
        };

    /// <summary>The same, with a percentile as k6 works it out.</summary>
    public double? ReadInterpolated(Distribution? distribution) =>
        Percentile is { } percent ? distribution?.InterpolatedPercentile(percent) : Read(distribution);

    [GeneratedRegex(
        @"^((?<of>.+)_)?(?<statistic>min|mean|avg|med|median|max|sum|stddev"
            + @"|p[0-9]{1,6}(\.[0-9]{1,6})?|p\([0-9]{1,3}(\.[0-9]{1,6})?\))$"
    )]
    private static partial Regex Suffix();
}
