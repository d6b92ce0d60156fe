using PerfOps.Parsing;

namespace PerfOps.Binding.Options;

/// <summary>A gate's own parameters: what it judges by, and what it writes.</summary>
internal sealed record GateOptions
{
    public IReadOnlyList<string?> Rules { get; init; } = [];

    public Field? Mode { get; init; }

    public string? DumpLabel { get; init; }

    public string? Baseline { get; init; }

    public string? History { get; init; }

    public HistoryBaselineOptions FromHistory { get; init; } = new();

    public ToleranceOptions Tolerance { get; init; } = new();

    public IReadOnlyList<string?> Reports { get; init; } = [];

    public PublishOptions Publishing { get; init; } = new();

    /// <summary>Whether a result that failed is recorded as the baseline all the same.</summary>
    public bool Force { get; init; }
}
