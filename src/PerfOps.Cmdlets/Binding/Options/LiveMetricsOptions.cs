using PerfOps.Parsing;

namespace PerfOps.Binding.Options;

/// <summary>The parameters that show a run's figures, on a page or in monitoring systems, while it goes on.</summary>
internal sealed record LiveMetricsOptions(Field? Sinks, Field? Tags, int? DashboardPort = null);
