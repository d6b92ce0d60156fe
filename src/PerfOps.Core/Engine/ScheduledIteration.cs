using PerfOps.Engine.Steps;
using PerfOps.Engine.Users;

namespace PerfOps.Engine;

/// <summary>An iteration that has been given its scenario, user and feed row.</summary>
/// <param name="Due">When it should have started; null when it is due as soon as it runs.</param>
internal sealed record ScheduledIteration(CompiledScenario Scenario, Iteration Iteration, TimeSpan? Due);
