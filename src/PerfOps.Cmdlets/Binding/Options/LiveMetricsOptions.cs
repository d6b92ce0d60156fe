using PerfOps.Parsing;

namespace PerfOps.Binding.Options;

/// <summary>The parameters that send a run's figures to monitoring systems while it goes on.</summary>
internal sealed record LiveMetricsOptions(Field? Sinks, Field? Tags);
