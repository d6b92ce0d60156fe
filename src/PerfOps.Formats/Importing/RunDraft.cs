namespace PerfOps.Formats.Importing;

/// <summary>What a file says about one independent run.</summary>
internal sealed class RunDraft
{
    public OrderedDictionary<string, SeriesDraft> Series { get; } = [];

    /// <summary>Whole iterations, which no total includes.</summary>
    public List<SeriesData> Journeys { get; } = [];

    public List<Resource> Metrics { get; } = [];

    public RunEnvironment? Environment { get; set; }

    public DateTimeOffset? StartedAt { get; set; }

    public double? Seconds { get; set; }

    public IReadOnlyDictionary<string, double>? StatedTotal { get; set; }

    public IReadOnlyList<TimeSlice> Timeline { get; set; } = [];

    /// <summary>When the timeline starts, in milliseconds since 1970.</summary>
    public double? TimelineOrigin { get; set; }

    public IReadOnlyList<SeriesWork>? Work { get; set; }

    public IReadOnlyList<TaggedMetric>? Tagged { get; set; }

    public Run Build(RunEnvironment usual, DateTimeOffset? startedAt, IReadOnlyList<string> warnings) =>
        new()
        {
            StartedAt = StartedAt ?? startedAt,
            Seconds = Seconds,
            IsObserved = Series.Values.Any(series => series.Kind == SeriesKind.Route) ? true : null,
            Environment = Environment ?? usual,
            Series = [.. Series.Values.Select(series => series.Complete ?? series.Build(TimelineOrigin))],
            StatedTotal = StatedTotal,
            Journeys = Journeys.Count > 0 ? Journeys : null,
            Resources = Metrics.Count > 0 ? Metrics : null,
            Timeline = Timeline,
            Work = Work,
            Tagged = Tagged,
            Warnings = warnings,
        };
}
