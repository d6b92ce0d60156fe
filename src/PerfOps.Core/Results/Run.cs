using System.Text.Json.Serialization;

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

    /// <summary>Null unless it is a part of a load, still to be merged.</summary>
    public ShardMark? Shard { get; init; }

    /// <summary>Null unless it was merged from parts.</summary>
    public IReadOnlyList<HostFigures>? Hosts { get; init; }

    public MessageCounts? Messages { get; init; }

    public IReadOnlyList<Answer>? Answers { get; init; }

    public IReadOnlyList<Trial>? Trials { get; init; }

    /// <summary>True when this machine, not the target, could not keep up.</summary>
    public bool? GeneratorWasLimit { get; init; }

    public RunnerLoad? Runner { get; init; }

    /// <summary>True when its plan set out to break the target, so that failures are no outage.</summary>
    public bool? IsStressTest { get; init; }

    /// <summary>True when a gate added it to the runs that its plan asked for.</summary>
    public bool? IsExtra { get; init; }

    public required IReadOnlyList<string> Warnings { get; init; }
}

/// <summary>The machine that made the load, and the commit under test.</summary>
/// <param name="Score">The machine's speed by its calibration. Only work that was timed on it has one.</param>
internal sealed record RunEnvironment(
    string? Host = null,
    string? OperatingSystem = null,
    string? Architecture = null,
    string? Processor = null,
    int? Cores = null,
    long? MemoryBytes = null,
    string? Commit = null,
    string? PerfOpsVersion = null,
    string? Branch = null,
    double? Score = null
)
{
    [JsonIgnore]
    public string Hardware =>
        string.Join(
            ", ",
            new[]
            {
                Processor,
                Architecture,
                Cores is { } cores ? Figures.Plural(cores, "core") : null,
            }.OfType<string>()
        );

    /// <summary>What either side does not state is no difference.</summary>
    public bool HasOtherHardwareThan(RunEnvironment other) =>
        Differ(Processor, other.Processor) || Differ(Architecture, other.Architecture) || Differ(Cores, other.Cores);

    private static bool Differ(object? one, object? other) =>
        one is not null && other is not null && !one.Equals(other);
}

/// <summary>How the machine that made the load fared during a run.</summary>
/// <param name="DisturbedPercent">The share of the time for which other work disturbed it.</param>
/// <param name="ProbeMicroseconds">The usual time that a fixed piece of work took on it.</param>
/// <param name="ComputingShare">
/// The share of the requests' time that a target on the same machine may have spent computing; null for any other.
/// </param>
internal sealed record RunnerLoad(
    double DisturbedPercent,
    double? ProbeMicroseconds = null,
    double? ComputingShare = null
);

/// <summary>What was asked for. It holds no header, body or query, so it holds no secret.</summary>
/// <param name="Fingerprint">Equal for equal steps and stages.</param>
/// <param name="LoadFingerprint">Equal for equal stages, whatever the steps.</param>
internal sealed record Workload(string Fingerprint, string LoadFingerprint, string Description, string? Target = null);

/// <summary>Wanted against achieved load.</summary>
/// <param name="Succeeded">Iterations in which every step succeeded.</param>
/// <param name="Seconds">The time during which iterations could start.</param>
/// <param name="WarmUpRequests">Requests that the target saw but no figure includes.</param>
/// <param name="Wanted">Null for unpaced users, who want no particular rate.</param>
/// <param name="MeanUsers">Null in the open model.</param>
internal sealed record IterationCounts(
    long Started,
    long Succeeded,
    double Seconds,
    long WarmUpRequests,
    long? Wanted = null,
    double? MeanUsers = null
)
{
    [JsonIgnore]
    public double? SucceededPercentOfWanted => Wanted > 0 ? 100.0 * Succeeded / Wanted : null;
}

/// <summary>One slice of a run's timeline. A request belongs to the slice in which it ended.</summary>
internal sealed record TimeSlice(
    double Start,
    double Seconds,
    long Started,
    long Ok,
    long Failed,
    long Dropped,
    double? Wanted = null,
    double? Users = null,
    Distribution? Latency = null
);
