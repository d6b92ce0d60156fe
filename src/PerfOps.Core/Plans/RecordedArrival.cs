namespace PerfOps.Plans;

/// <summary>One request of a recording.</summary>
/// <param name="Scenario">The index of its scenario in the plan.</param>
/// <param name="Row">Its variables, which stand in for a feed's row.</param>
internal readonly record struct RecordedArrival(TimeSpan Due, int Scenario, IReadOnlyDictionary<string, object> Row);
