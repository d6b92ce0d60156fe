using PerfOps.Engine.Steps;
using PerfOps.Engine.Users;

namespace PerfOps.Engine;

/// <summary>An iteration that has been given its scenario, user and feed row.</summary>
internal readonly record struct ScheduledIteration(CompiledScenario Scenario, Iteration Iteration);
