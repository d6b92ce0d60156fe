namespace PerfOps.Results;

/// <summary>Everything that a result stores. <see cref="PerfResult"/> derives its rows from this.</summary>
internal sealed record ResultData
{
    public required int FormatVersion { get; init; }

    public required string Name { get; init; }

    public ProfileLimits? Profile { get; init; }

    /// <summary>When it was pinned in a history, as the level that later results must not creep away from.</summary>
    public DateTimeOffset? PinnedAt { get; init; }

    public required IReadOnlyList<CheckRow> Checks { get; init; }

    public required IReadOnlyList<ComparisonRow> Comparisons { get; init; }

    /// <summary>Warnings about the findings. Those about the measurements belong to their run.</summary>
    public required IReadOnlyList<string> Warnings { get; init; }

    public required IReadOnlyList<Run> Runs { get; init; }

    /// <summary>The latency of the baseline that it was last compared with, by series, for reports to draw.</summary>
    public IReadOnlyDictionary<string, Distribution>? BaselineLatency { get; init; }
}

/// <summary>The profile that a run used, with its default limits as they stood then.</summary>
internal sealed record ProfileLimits(string Name, IReadOnlyList<string> Rules, bool Advisory);
