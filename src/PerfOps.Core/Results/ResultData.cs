namespace PerfOps.Results;

/// <summary>Everything that a result stores. A PerfResult derives its rows from this.</summary>
internal sealed record ResultData
{
    public const int CurrentFormatVersion = 1;

    /// <summary>Stands for the baseline of a paired comparison, which was measured with the result.</summary>
    public const string PairedId = "paired";

    public required int FormatVersion { get; init; }

    public required string Name { get; init; }

    /// <summary>A baseline's chief figures, for people to read. They are written afresh, and never read back.</summary>
    public IReadOnlyList<string>? KeyFigures { get; init; }

    public ProfileLimits? Profile { get; init; }

    /// <summary>When it was pinned in a history, as the level that later results must not creep away from.</summary>
    public DateTimeOffset? PinnedAt { get; init; }

    /// <summary>True when a gate has failed it for its warnings.</summary>
    public bool? IsStrict { get; init; }

    public required IReadOnlyList<CheckRow> Checks { get; init; }

    public required IReadOnlyList<ComparisonRow> Comparisons { get; init; }

    /// <summary>Warnings about the findings. Those about the measurements belong to their run.</summary>
    public required IReadOnlyList<string> Warnings { get; init; }

    /// <summary>Warnings about the latest comparison, which go when another replaces it.</summary>
    public IReadOnlyList<string>? ComparisonWarnings { get; init; }

    /// <summary>Tells the baseline of the latest comparison from another.</summary>
    public string? BaselineId { get; init; }

    /// <summary>Where the baseline of the latest comparison came from.</summary>
    public BaselineOrigin? BaselineOrigin { get; init; }

    /// <summary>Says which baseline was asked for and not found.</summary>
    public string? MissingBaseline { get; init; }

    /// <summary>The levels at which its history started, which it hands on to later results.</summary>
    public IReadOnlyList<StartingLevel>? StartingLevels { get; init; }

    /// <summary>What a search for the first slow commit has tried, in order.</summary>
    public IReadOnlyList<TriedCommit>? Commits { get; init; }

    public string? FirstBadCommit { get; init; }

    /// <summary>Why it is slower than the baseline that it was last compared with, the largest cause first.</summary>
    public IReadOnlyList<Cause>? Causes { get; init; }

    public required IReadOnlyList<Run> Runs { get; init; }

    /// <summary>The latency of the baseline that it was last compared with, by series, for reports to draw.</summary>
    public IReadOnlyDictionary<string, Distribution>? BaselineLatency { get; init; }

    /// <summary>That baseline's <see cref="SeriesWork.Stacks"/> by series, for reports to draw.</summary>
    public IReadOnlyDictionary<string, IReadOnlyDictionary<string, double>>? BaselineStacks { get; init; }
}
