namespace PerfOps.Results;

/// <summary>One independent run: the unit of evidence. What its source does not state is null.</summary>
internal sealed record Run
{
    public string? Id { get; init; }

    public DateTimeOffset? StartedAt { get; init; }

    /// <summary>The time over which throughput is counted.</summary>
    public double? Seconds { get; init; }

    /// <summary>Null when the run completed.</summary>
    public string? AbortReason { get; init; }

    public required RunEnvironment Environment { get; init; }

    public Workload? Workload { get; init; }

    /// <summary>Lean or General, for a run of HTTP requests.</summary>
    public string? Engine { get; init; }

    /// <summary>Repeats the run's random choices.</summary>
    public long? Seed { get; init; }

    public IterationCounts? Iterations { get; init; }

    public required IReadOnlyList<SeriesData> Series { get; init; }

    /// <summary>Figures that a source states for all series together, by metric name.</summary>
    public IReadOnlyDictionary<string, double>? StatedTotal { get; init; }

    /// <summary>Whole iterations of the scenarios that have several steps. No total includes them.</summary>
    public IReadOnlyList<SeriesData>? Journeys { get; init; }

    public required IReadOnlyList<TimeSlice> Timeline { get; init; }

    public IReadOnlyList<Resource>? Resources { get; init; }

    /// <summary>Null unless it was read from a log whose points have tags.</summary>
    public IReadOnlyList<TaggedMetric>? Tagged { get; init; }

    /// <summary>Null unless it is a part of a load, still to be merged.</summary>
    public ShardMark? Shard { get; init; }

    /// <summary>Null unless it was merged from parts.</summary>
    public IReadOnlyList<HostTotals>? Hosts { get; init; }

    public MessageCounts? Messages { get; init; }

    public IReadOnlyList<Answer>? Answers { get; init; }

    public IReadOnlyList<Trial>? Trials { get; init; }

    /// <summary>
    /// Null unless a threshold lowered the load, so that the run is not the one that its plan describes.
    /// </summary>
    public IReadOnlyList<BackOff>? BackOffs { get; init; }

    /// <summary>
    /// The share of the time for which a watched Raspberry Pi slowed itself down; null when none did.
    /// </summary>
    public double? ThrottledPercent { get; init; }

    /// <summary>True when this machine, not the target, could not keep up.</summary>
    public bool? GeneratorWasLimit { get; init; }

    /// <summary>True when the generator had no processor time, ports or file handles left.</summary>
    public bool? GeneratorRanOut { get; init; }

    /// <summary>True when the target never answered the plan's WaitFor.</summary>
    public bool? TargetWasAbsent { get; init; }

    public RunnerConditions? Runner { get; init; }

    /// <summary>True when its plan set out to break the target, so that failures are no outage.</summary>
    public bool? IsStressTest { get; init; }

    /// <summary>True when its plan requires that a comparison can see its limit.</summary>
    public bool? RequiresSensitivity { get; init; }

    /// <summary>The older stored form of <see cref="SeriesKind.Route"/>, which programs still read.</summary>
    public bool? IsObserved { get; init; }

    /// <summary>True when a gate added it to the runs that its plan asked for.</summary>
    public bool? IsExtra { get; init; }

    /// <summary>Null unless the run was explained. It is empty when no source had anything to say.</summary>
    public IReadOnlyList<SeriesWork>? Work { get; init; }

    public required IReadOnlyList<string> Warnings { get; init; }

    public Run WithResources(IReadOnlyList<Resource> more) =>
        more.Count == 0 ? this : this with { Resources = [.. Resources ?? [], .. more] };
}
