using PerfOps.Results;

namespace PerfOps.Engine.Steps;

/// <summary>A value of the step's own.</summary>
internal sealed record MetricSample(string Name, double Value, string Unit, MetricDirection Direction = default);
