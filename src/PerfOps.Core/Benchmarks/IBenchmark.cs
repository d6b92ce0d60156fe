using PerfOps.Engine.Steps;
using PerfOps.Engine.Users;

namespace PerfOps.Benchmarks;

/// <summary>Something to time, one call after another, on the caller's thread.</summary>
internal interface IBenchmark
{
    string Name { get; }

    /// <summary>Calls it once. The outcome states the duration.</summary>
    /// <exception cref="OperationCanceledException">The test was stopped.</exception>
    StepOutcome Call(Iteration iteration);

    /// <summary>Times the same kind of call with nothing in it; null when there is nothing to take off.</summary>
    TimeSpan? CallEmpty(Iteration iteration);
}
