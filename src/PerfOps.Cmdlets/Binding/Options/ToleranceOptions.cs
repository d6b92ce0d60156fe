using PerfOps.Parsing;

namespace PerfOps.Binding.Options;

/// <summary>The parameters that set a comparison's limits.</summary>
internal sealed record ToleranceOptions
{
    /// <summary>A tolerance file, whose settings the other parameters beat.</summary>
    public string? File { get; init; }

    public IReadOnlyList<string?>? Metrics { get; init; }

    public double? MaxRegressionPercent { get; init; }

    public Field? Floor { get; init; }

    public Field? Method { get; init; }

    public bool? Advisory { get; init; }

    public bool Normalize { get; init; }

    public const double MaxPercent = 1e6;
}
