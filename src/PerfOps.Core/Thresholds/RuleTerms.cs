namespace PerfOps.Thresholds;

/// <summary>The words, operators and units of a threshold.</summary>
internal sealed record RuleTerms(string? Selector, string Metric, string Unit);
