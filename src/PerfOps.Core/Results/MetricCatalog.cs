using System.Globalization;
using System.Text.RegularExpressions;

namespace PerfOps.Results;

/// <summary>Every metric that rules and comparisons can name.</summary>
internal static partial class MetricCatalog
{
    public static readonly Metric Errors = new("errors", Units.Percent, series => Share(series, c => c.Errors))
    {
        LimitsErrors = true,
    };

    public static readonly Metric Rps = new("rps", Units.PerSecond, series => PerSecond(series, series.Counts?.Ok))
    {
        Direction = MetricDirection.HigherIsBetter,
        IsAdditive = true,
    };

    private static readonly Metric[] Fixed =
    [
        Errors,
        Rps,
        Counter("count", counts => counts.Count) with { Direction = MetricDirection.HigherIsBetter },
        Counter("ok", counts => counts.Ok) with { Direction = MetricDirection.HigherIsBetter },
        Counter("failed", counts => counts.Failed) with { LimitsErrors = true },
        Counter("dropped", counts => counts.Dropped),
        Counter("bytes_sent", counts => counts.BytesSent) with { Unit = Units.Bytes },
        Counter("bytes_received", counts => counts.BytesReceived) with { Unit = Units.Bytes },
        new("ok_percent", Units.Percent, series => Share(series, counts => counts.Ok))
        {
            Direction = MetricDirection.HigherIsBetter,
            LimitsErrors = true,
        },
        new("failed_rps", Units.PerSecond, series => PerSecond(series, series.Counts?.Failed))
        {
            IsAdditive = true,
            LimitsErrors = true,
        },
    ];

    /// <summary>The usual names, for completion and suggestions. Any other percentile or status works too.</summary>
    public static IReadOnlyList<string> CommonNames { get; } =
    [
        "p50", "p75", "p90", "p95", "p99", "p99.9", "min", "mean", "max",
        .. Fixed.Select(metric => metric.Name),
        "service_p95", "lag_p99", "failed_p95", "size_p95", "status_500",
    ];

    public static Metric Get(string name) => Find(name) ?? throw new ArgumentException($"No metric {name}.");

    public static Metric? Find(string name)
    {
        name = name.Trim().ToLowerInvariant();
        if (Array.Find(Fixed, metric => metric.Name == name) is { } known)
        {
            return known;
        }

        if (StatusName().Match(name) is { Success: true } status)
        {
            return new Metric(name, Units.Percent, series => StatusShare(series, status.Groups["code"].Value));
        }

        var match = StatisticName().Match(name);
        return match.Success ? Statistic(match.Groups["of"].Value, match.Groups["statistic"].Value) : null;
    }

    private static Metric? Statistic(string prefix, string statistic)
    {
        statistic = statistic switch { "avg" => "mean", "med" or "median" => "p50", _ => statistic };
        double? percentile = null;
        if (statistic.StartsWith('p'))
        {
            // p999 is the customary short form of p99.9.
            var digits = statistic.Trim('p', '(', ')');
            var isShortForm = digits.Length > 2 && digits.StartsWith("99", StringComparison.Ordinal)
                && !digits.Contains('.');
            percentile = double.Parse(isShortForm ? digits.Insert(2, ".") : digits, CultureInfo.InvariantCulture);
            if (percentile > 100)
            {
                return null;
            }

            statistic = "p" + percentile.Value.ToString("0.######", CultureInfo.InvariantCulture);
        }

        var source = prefix.Length == 0 ? DistributionNames.Latency : prefix;
        var (unit, scale) = source == DistributionNames.Size ? (Units.Bytes, 1.0) : (Units.Milliseconds, 1e6);
        var name = prefix.Length == 0 ? statistic : $"{prefix}_{statistic}";
        return new Metric(name, unit, series => Read(series.Distribution(source)) / scale) { Percentile = percentile };

        double? Read(Distribution? distribution) => statistic switch
        {
            "min" => distribution?.Min,
            "mean" => distribution?.Mean,
            "max" => distribution?.Max,
            _ => distribution?.Percentile(percentile.GetValueOrDefault()),
        };
    }

    private static Metric Counter(string name, Func<RequestCounts, long> read) =>
        new(name, Units.Count, series => series.Counts is { } counts ? read(counts) : null) { IsAdditive = true };

    private static double? Share(SeriesSummary series, Func<RequestCounts, long> read) =>
        series.Counts is { Outcomes: > 0 } counts ? 100.0 * read(counts) / counts.Outcomes : null;

    private static double? StatusShare(SeriesSummary series, string code) =>
        Share(series, _ => series.StatusCodes.GetValueOrDefault(code));

    private static double? PerSecond(SeriesSummary series, long? count) =>
        series.Seconds > 0 ? count / series.Seconds : null;

    [GeneratedRegex("^status_(?<code>[1-5][0-9][0-9])$")]
    private static partial Regex StatusName();

    [GeneratedRegex(@"^((?<of>service|lag|failed|size)_)?(?<statistic>min|mean|avg|med|median|max"
        + @"|p[0-9]{1,6}(\.[0-9]{1,6})?|p\([0-9]{1,3}(\.[0-9]{1,6})?\))$")]
    private static partial Regex StatisticName();
}
