using System.Text.RegularExpressions;
using PerfOps.Text;

namespace PerfOps.Results;

/// <summary>The metrics that rules and comparisons can name on any result.</summary>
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

    public static readonly Metric Redirects = new("redirects", Units.Percent, RedirectShare)
    {
        IsSparse = true,
        IsOfRequests = true,
    };

    private static readonly Metric[] Fixed =
    [
        Errors,
        Rps,
        Redirects,
        Counter("count", counts => counts.Count) with
        {
            Direction = MetricDirection.HigherIsBetter,
        },
        Counter("ok", counts => counts.Ok) with
        {
            Direction = MetricDirection.HigherIsBetter,
        },
        Counter("failed", counts => counts.Failed) with
        {
            LimitsErrors = true,
        },
        Counter("dropped", counts => counts.Dropped),
        Counter("bytes_sent", counts => counts.BytesSent) with
        {
            IsOfRequests = true,
            Unit = Units.Bytes,
        },
        Counter("bytes_received", counts => counts.BytesReceived) with
        {
            IsOfRequests = true,
            Unit = Units.Bytes,
        },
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
        .. AnswerMetrics.All,
        .. MessageMetrics.All,
    ];

    /// <summary>The usual names, for completion and suggestions. Any other percentile or status works too.</summary>
    public static IReadOnlyList<string> CommonNames { get; } =
    [
        "p50",
        "p75",
        "p90",
        "p95",
        "p99",
        "p99.9",
        "min",
        "mean",
        "max",
        Statistic.StandardDeviation.Name,
        .. Fixed.Select(metric => metric.Name),
        "service_p95",
        "lag_p99",
        "failed_p95",
        "size_p95",
        "status_500",
        .. DistributionNames.Phases.Select(phase => phase + "_p95"),
    ];

    public static Metric Count { get; } = Get("count");

    public static Metric Ok { get; } = Get("ok");

    public static Metric Failed { get; } = Get("failed");

    /// <summary>
    /// Whether a source may not give this name to a metric of its own. Scripts and files may use "redirects",
    /// "stddev" and the names of gRPC's statuses, and their figure then stands in for the built-in one.
    /// </summary>
    public static bool IsReserved(string name) =>
        Find(name) is { IsSpread: false } metric && metric != Redirects && GrpcStatusOf(metric.Name) is null;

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
            return new Metric(name, Units.Percent, series => StatusShare(series, status.Groups["code"].Value))
            {
                IsOfRequests = true,
            };
        }

        if (GrpcStatusOf(name) is { } code)
        {
            return new Metric(name, Units.Percent, series => StatusShare(series, code)) { IsOfRequests = true };
        }

        return Statistic.Split(name) is var (of, statistic) && statistic.Name != "sum"
            ? OfHistogram(of, statistic)
            : null;
    }

    private static string? GrpcStatusOf(string name) =>
        name.Split('_', 2) is ["status", [>= 'a', ..] status] ? GrpcStatuses.Find(status) : null;

    private static Metric? OfHistogram(string of, Statistic statistic)
    {
        var isSparse = of == DistributionNames.Failed || DistributionNames.Phases.Contains(of);
        if (!isSparse && of is not ("" or DistributionNames.Service or DistributionNames.Lag or DistributionNames.Size))
        {
            return null;
        }

        var source = of.Length == 0 ? DistributionNames.Latency : of;
        var (unit, scale) = source == DistributionNames.Size ? (Units.Bytes, 1.0) : (Units.Milliseconds, 1e6);
        var name = of.Length == 0 ? statistic.Name : $"{of}_{statistic.Name}";
        return new Metric(name, unit, series => statistic.Read(series.Distribution(source)) / scale)
        {
            Percentile = statistic.Percentile,
            IsSparse = isSparse,
            IsOfRequests = source is not (DistributionNames.Latency or DistributionNames.Failed),
            Source = source,
        };
    }

    private static Metric Counter(string name, Func<RequestCounts, long?> read) =>
        new(name, Units.Count, series => series.Counts is { } counts ? read(counts) : null) { IsAdditive = true };

    private static double? Share(SeriesSummary series, Func<RequestCounts, long> read) =>
        series.Counts is { Outcomes: > 0 } counts ? 100.0 * read(counts) / counts.Outcomes : null;

    // A dropped arrival was never sent, so it must not thin out the share of redirects.
    private static double? RedirectShare(SeriesSummary series) =>
        series.Counts is { } counts && counts.Ok + counts.Failed is > 0 and var ended
            ? 100.0 * counts.Redirected / ended
            : null;

    private static double? StatusShare(SeriesSummary series, string code)
    {
        if (!series.HasStatusCodes)
        {
            return null;
        }

        return Share(
            series,
            _ =>
                series
                    .StatusCodes.Where(pair =>
                        pair.Key == code
                        || GrpcStatuses.OfHttp(pair.Key) == code
                        || (code.EndsWith('x') && pair.Key.Length == 3 && pair.Key[0] == code[0])
                    )
                    .Sum(pair => pair.Value)
        );
    }

    private static double? PerSecond(SeriesSummary series, long? count) =>
        series.Seconds > 0 ? count / series.Seconds : null;

    [GeneratedRegex("^status_(?<code>[1-5]([0-9][0-9]|xx))$")]
    private static partial Regex StatusName();
}
