using System.Text.Json;
using PerfOps.Documents;
using PerfOps.Results;

namespace PerfOps.Formats.Samples;

/// <summary>Gathers single values into the series and runs of a result.</summary>
internal sealed class SampleSet
{
    private readonly OrderedDictionary<string, OrderedDictionary<(string Series, string Metric), ValueBuilder>> runs =
    [];
    private readonly Dictionary<(string Series, string Metric), SampleUnit> units = [];

    public Dictionary<string, JsonElement> Parameters { get; } = [];

    public Dictionary<string, Dictionary<string, string>> Digests { get; } = [];

    /// <summary>A series that may get no value at all.</summary>
    public void AddEmpty(string series, string run)
    {
        runs.TryAdd(run, []);
        runs[run].TryAdd((series, ""), new ValueBuilder());
    }

    /// <param name="metric">Null for the series' own samples, which are its latency if they are times.</param>
    public void Add(string series, string run, string? metric, double value, SampleUnit unit, Location at)
    {
        var key = (series, Metric: metric is null ? CustomMetrics.Sample : CustomMetrics.Normalise(metric));
        if (series.Equals(SeriesSummary.TotalName, StringComparison.OrdinalIgnoreCase))
        {
            throw at.Error($"'{series}' names the sum of all series. Give this one another name.");
        }

        if (!units.TryAdd(key, unit) && units[key].Name != unit.Name)
        {
            throw at.Error(
                $"'{series}' is in '{unit.Name}' here, and in '{units[key].Name}' before. Give each a series of its own."
            );
        }

        var isLatency = key.Metric == CustomMetrics.Sample && unit.IsTime;
        var scaled = value * (unit.Scale * (isLatency ? 1e6 : 1));
        if (!double.IsFinite(scaled) || Math.Abs(scaled) > 1e100 || (unit.IsTime && value < 0))
        {
            throw at.Error(value < 0 ? "a time cannot be negative." : "the value is too large.");
        }

        runs.TryAdd(run, []);
        runs[run].TryAdd(key, new ValueBuilder());
        runs[run][key].Add(scaled);
    }

    public PerfResult Build(string name) =>
        new(
            name,
            runs.Values.Select(run => new Run
            {
                Environment = new RunEnvironment(),
                Series = [.. run.GroupBy(pair => pair.Key.Series).Select(series => Build(series.Key, series))],
                Timeline = [],
                Warnings = [],
            })
        );

    private SeriesData Build(
        string name,
        IEnumerable<KeyValuePair<(string Series, string Metric), ValueBuilder>> metrics
    )
    {
        var isLatency = metrics
            .Where(pair => pair.Value.Count > 0)
            .ToLookup(pair => pair.Key.Metric == CustomMetrics.Sample && units[pair.Key].IsTime);
        var latency = isLatency[true].Select(pair => pair.Value.Build()).FirstOrDefault();
        return new SeriesData
        {
            Name = name,
            IsBenchmark = true,
            Digests = Digests.GetValueOrDefault(name),
            Parameters = Parameters.TryGetValue(name, out var parameters) ? parameters : null,
            Counts = latency is null ? null : new RequestCounts(latency.Count, 0, 0, 0, 0, 0),
            Distributions = latency is null
                ? null
                : new Dictionary<string, Distribution> { [DistributionNames.Latency] = latency },
            Custom = isLatency.Contains(false)
                ? isLatency[false]
                    .ToDictionary(
                        pair => pair.Key.Metric,
                        pair => new CustomMetric(units[pair.Key].Name, units[pair.Key].Direction, pair.Value.Build()!)
                    )
                : null,
        };
    }
}
