using System.Text.RegularExpressions;

namespace PerfOps.Results;

/// <summary>
/// The metrics that only some results have: what scripts reported, and what was watched on the target.
/// </summary>
internal static partial class CustomMetrics
{
    /// <summary>The metric of a series whose samples are no times. Its statistics go by their bare names too.</summary>
    public const string Sample = "value";

    /// <summary>
    /// A name as rules write it: in lower case, with underscores for anything but letters and digits.
    /// </summary>
    public static string Normalise(string name) => NotWord().Replace(name.Trim().ToLowerInvariant(), "_");

    public static IEnumerable<string> Names(SeriesSummary total) =>
        total.CustomNames.Concat(Resources(total).Select(resource => resource.Name)).Distinct();

    /// <summary>The figures of a metric that a result lists.</summary>
    public static string[] ListedFigures(string name) =>
        ProtocolMetrics.Includes(name) ? [name, $"{name}_p50", $"{name}_p95", $"{name}_max"] : [name, $"{name}_max"];

    /// <summary>A bare name means the mean; <c>name_max</c> or <c>name_p95</c> another statistic.</summary>
    public static Metric? Find(string name, SeriesSummary total)
    {
        name = name.Trim().ToLowerInvariant();
        if (Find(Normalise(name), Normalise(name), Statistic.Mean, total) is { } mean)
        {
            return mean;
        }

        if (Statistic.Split(name) is not { } parts)
        {
            return null;
        }

        var (source, statistic) = parts;
        return Find($"{source}_{statistic.Name}", source, statistic, total);
    }

    /// <summary>
    /// The metric as this series has it, with the unit and direction of its own data; null if it has none.
    /// </summary>
    public static Metric? OfSeries(string name, SeriesSummary series) =>
        MetricCatalog.Find(name) switch
        {
            { Source: DistributionNames.Latency } usual when !series.IsTimed && series.Custom(Sample) is not null =>
                Find($"{Sample}_{usual.Name}", series)! with
                {
                    Name = usual.Name,
                    Percentile = usual.Percentile,
                },
            var usual => MetricCatalog.IsReserved(name) ? usual : Find(name, series) ?? usual,
        };

    private static Metric? Find(string name, string of, Statistic statistic, SeriesSummary total)
    {
        if (total.Custom(of) is { } custom)
        {
            return new Metric(name, custom.Unit, series =>
                series.Custom(of) is { } own && (own.IsStated != true || statistic == Statistic.Mean)
                    ? statistic.Read(own.Values)
                    : null
            )
            {
                Direction = custom.Direction,
                IsSparse = true,
                Percentile = statistic.Percentile,
                OwnSamples = series => series.Custom(of) is { IsStated: not true } own ? own.Values : null,
                IsOfRequests = true,
                IsExact = custom.IsExact == true,
            };
        }

        IEnumerable<Resource> Named(SeriesSummary series) => Resources(series).Where(resource => resource.Name == of);

        if (Named(total).FirstOrDefault() is { } watched)
        {
            return new Metric(name, watched.Unit, series =>
                statistic.Read(Distribution.Merge(Named(series).Select(one => one.Values)))
            )
            {
                IsOfRun = true,
                Direction = watched.Direction ?? MetricDirection.LowerIsBetter,
            };
        }

        return null;
    }

    private static IEnumerable<Resource> Resources(SeriesSummary series) =>
        series.Runs.SelectMany(run => run.Resources ?? []);

    [GeneratedRegex(@"\W+")]
    private static partial Regex NotWord();
}
