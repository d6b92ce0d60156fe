using PerfOps.Results;

namespace PerfOps.Engine.Steps;

/// <summary>A value of the step's own.</summary>
internal sealed record MetricSample(string Name, double Value, string Unit, MetricDirection Direction = default)
{
    /// <summary>How often the value occurred.</summary>
    public long Times { get; init; } = 1;
}
