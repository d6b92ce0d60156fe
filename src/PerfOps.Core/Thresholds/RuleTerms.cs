namespace PerfOps.Thresholds;

internal sealed record RuleTerms(string? Selector, string Metric, string Unit);
