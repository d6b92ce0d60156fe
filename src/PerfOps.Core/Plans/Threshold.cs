using PerfOps.Thresholds;

namespace PerfOps.Plans;

/// <summary>A rule that is judged at the end, and watched during the run.</summary>
/// <param name="StartAfter">How long the run goes before the rule is first watched.</param>
/// <param name="AbortAfter">The number of breaches that ends the run; null for none.</param>
internal sealed record Threshold(Rule Rule, TimeSpan StartAfter = default, long? AbortAfter = null);
