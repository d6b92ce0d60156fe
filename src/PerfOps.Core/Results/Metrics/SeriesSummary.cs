using System.Collections.Concurrent;
using System.Text.Json;
using PerfOps.Text;

namespace PerfOps.Results;

/// <summary>One series, or the total of several, pooled over runs. Every figure is read from here.</summary>
internal sealed class SeriesSummary
{
    public const string TotalName = "total";

    private readonly Func<Run, IEnumerable<SeriesData>> pick;
    private readonly List<Run> runs = [];
    private readonly List<SeriesData> parts = [];
    private readonly ConcurrentDictionary<string, Distribution?> distributions = new();

    public SeriesSummary(string name, IEnumerable<Run> runs, Func<SeriesData, bool> includes)
        : this(name, runs, run => run.Series.Where(includes)) { }

    private SeriesSummary(string name, IEnumerable<Run> runs, Func<Run, IEnumerable<SeriesData>> pick)
    {
        Name = name;
        this.pick = pick;
        Seconds = 0;
        foreach (var run in runs)
        {
            var before = parts.Count;
            parts.AddRange(name == TotalName ? pick(run).Where(part => part.IsSubset != true) : pick(run));
            if (parts.Count > before)
            {
                this.runs.Add(run);
                Seconds += (name == TotalName ? null : parts[^1].Seconds) ?? run.Seconds;
            }
        }

        if (parts.Count > 0 && parts.TrueForAll(part => part.Counts is not null))
        {
            Counts = parts.Select(part => part.Counts!).Aggregate((sum, next) => sum.Plus(next));
        }
    }

    public string Name { get; }

    public double? Seconds { get; }

    public RequestCounts? Counts { get; }

    public IReadOnlyList<Run> Runs => runs;

    /// <summary>A total has the kind of its first series.</summary>
    public SeriesKind Kind => parts.FirstOrDefault()?.Kind ?? SeriesKind.Request;

    public string? Parent => parts.FirstOrDefault()?.Parent;

    public bool IsBenchmark => parts.Exists(part => part.Kind == SeriesKind.Benchmark);

    /// <summary>Whether it follows messages that the total has already counted as they were published.</summary>
    public bool IsLaterStage => Kind == SeriesKind.Message && IsSubset;

    public IEnumerable<string> CustomNames => parts.SelectMany(part => part.Custom?.Keys ?? []).Distinct();

    public JsonElement? Parameters => parts.FirstOrDefault()?.Parameters;

    /// <summary>Whether it is made of requests or calls, and not of metrics of its own alone.</summary>
    public bool IsTimed => parts.Exists(part => part.Counts is not null || part.Stated is not null);

    public bool IsSubset => parts.Exists(part => part.IsSubset == true);

    public string? FormerName => parts.FirstOrDefault()?.FormerName;

    /// <summary>Whether its plan's conditions left it out of every iteration.</summary>
    public bool WasLeftOut =>
        Counts is { Count: 0, Dropped: 0 } && parts.TrueForAll(part => part.IsConditional == true);

    public bool HasStatusCodes => parts.TrueForAll(part => part.StatusCodes is not null);

    public double? OverheadMs => parts.Max(part => part.OverheadMs);

    /// <summary>Those of its latest run.</summary>
    public IReadOnlyDictionary<string, string> Digests =>
        parts.LastOrDefault()?.Digests ?? new Dictionary<string, string>();

    public string? Fingerprint => parts.FirstOrDefault()?.Fingerprint;

    public IReadOnlyDictionary<string, long> StatusCodes =>
        parts
            .SelectMany(part => part.StatusCodes ?? new Dictionary<string, long>())
            .GroupBy(pair => pair.Key, pair => pair.Value)
            .ToDictionary(group => group.Key, group => group.Sum());

    public IEnumerable<ErrorGroup> Errors =>
        parts
            .SelectMany(part => part.Errors ?? [])
            .GroupBy(error => error.Cause)
            .Select(group =>
                group.First() with
                {
                    Count = group.Sum(error => error.Count),
                    FirstSeconds = group.Min(error => error.FirstSeconds),
                }
            );

    public List<RequestSample> Samples => SampleSelection.Of(parts.SelectMany(part => part.Samples ?? []));

    /// <summary>The steps of a scenario together. Null for anything but a scenario.</summary>
    private SeriesSummary? Steps { get; init; }

    public static SeriesSummary Of(string name, IEnumerable<Run> runs) => new(name, runs, part => part.Name == name);

    public static SeriesSummary OfJourney(string name, IEnumerable<Run> runs) =>
        new(name, runs, run => run.Journeys?.Where(part => part.Name == name) ?? [])
        {
            Steps = new(name, runs, run => run.Series.Where(part => part.Parent == name && part.Span is null)),
        };

    public static SeriesSummary Total(IEnumerable<Run> runs) => new(TotalName, runs, run => run.Series);

    /// <summary>What a run got done: its total, or a queue's last stage, which is what came out.</summary>
    public static SeriesSummary Output(Run run) =>
        run.Series.LastOrDefault(series => series.Kind == SeriesKind.Message) is { } last
            ? Of(last.Name, [run])
            : Total([run]);

    /// <summary>The same series in one of its runs.</summary>
    public SeriesSummary Within(Run run) => new(Name, [run], pick) { Steps = Steps?.Within(run) };

    /// <summary>The same series in some of its runs.</summary>
    public SeriesSummary Within(IReadOnlyList<Run> some) => new(Name, some, pick);

    public Distribution? Distribution(string name) =>
        distributions.GetOrAdd(
            name,
            _ => Results.Distribution.Merge(parts.Select(part => part.Distributions?.GetValueOrDefault(name)))
        );

    public CustomMetric? Custom(string name)
    {
        var found = parts.Select(part => part.Custom?.GetValueOrDefault(name)).OfType<CustomMetric>().ToList();
        return found.Count == 0
            ? null
            : found[0] with
            {
                Values = Results.Distribution.Merge(found.Select(one => one.Values))!,
            };
    }

    /// <summary>All its parts as one, as if they had been recorded together.</summary>
    public SeriesData Pooled() =>
        parts[0] with
        {
            Seconds = parts[0].Seconds is null ? null : Seconds,
            Counts = Counts,
            Timeline = null,
            Distributions = parts
                .SelectMany(part => part.Distributions?.Keys ?? [])
                .Distinct()
                .ToDictionary(name => name, name => Distribution(name)!),
            Custom = CustomNames.Any() ? CustomNames.ToDictionary(name => name, name => Custom(name)!) : null,
            StatusCodes = HasStatusCodes ? StatusCodes : null,
            Errors = [.. Errors],
            Samples = Samples is [_, ..] samples ? samples : null,
        };

    /// <summary>The figure, or null when the data does not hold it.</summary>
    public double? Value(Metric metric)
    {
        if (metric.IsOfRequests && Steps is not null)
        {
            return Steps.Value(metric) ?? Stated(metric);
        }

        var hasStated =
            parts.Exists(part => part.Stated is not null) || runs.Exists(run => run.StatedTotal is not null);
        if (metric.IsOfRun || !hasStated)
        {
            return metric.Measure(this);
        }

        // Samples answer for the whole only if every part has them.
        var isMeasured =
            metric.Source is null || parts.TrueForAll(part => part.Stated is null || part.Distributions is not null);
        return Stated(metric) ?? (isMeasured ? metric.Measure(this) : null);
    }

    // Stated percentiles cannot be pooled. Counts add up, and so do the rates of one run.
    private double? Stated(Metric metric)
    {
        var isCount = metric.IsAdditive && metric.Unit != Units.PerSecond;
        var tables =
            Name == TotalName
            && runs.TrueForAll(run => run.StatedTotal is not null)
            && parts.Count == runs.Sum(run => run.Series.Count(part => part.IsSubset != true))
                ? runs.ConvertAll(run => run.StatedTotal)
                : parts.ConvertAll(part => part.Stated);
        var canCombine = tables.Count == 1 || isCount || (metric.IsAdditive && runs.Count == 1);

        if (canCombine && tables.TrueForAll(table => table?.ContainsKey(metric.Name) == true))
        {
            return tables.Sum(table => table![metric.Name]);
        }

        if (metric.Name == MetricCatalog.Errors.Name)
        {
            return ShareOf(MetricCatalog.Failed);
        }

        return metric.Name == "ok_percent" ? ShareOf(MetricCatalog.Ok) : null;
    }

    private double? ShareOf(Metric part) =>
        Stated(MetricCatalog.Count) is > 0 and var count ? 100 * Stated(part) / count : null;
}
