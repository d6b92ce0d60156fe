namespace PerfOps.Results;

/// <summary>One metric at one level of a search for capacity.</summary>
/// <param name="Limit">That of the rule on it; null for a watched resource.</param>
internal sealed record TrialFigure(string Name, string Unit, double Value, double? Limit = null);
