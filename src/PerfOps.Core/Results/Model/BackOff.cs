namespace PerfOps.Results;

/// <summary>One lowering of the load.</summary>
/// <param name="Seconds">When it happened, on the run's own clock.</param>
/// <param name="Rule">The threshold that was breached.</param>
/// <param name="Rate">The iterations a second that the load was lowered to.</param>
internal sealed record BackOff(double Seconds, string Rule, double Rate);
