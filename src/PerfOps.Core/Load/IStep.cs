using PerfOps.Plans;

namespace PerfOps.Load;

/// <summary>One timed action of any protocol. Many users call it at once, from any thread.</summary>
internal interface IStep
{
    /// <summary>Must end soon after cancellation. An exception counts as a failure of the step.</summary>
    ValueTask<StepOutcome> RunAsync(CancellationToken cancellation);
}

/// <summary>Why a step failed.</summary>
/// <param name="Cause">One of few values, since failures are grouped by it.</param>
/// <param name="IsUnreachable">Whether the target could not be reached at all.</param>
/// <param name="GeneratorFault">A warning, when this machine and not the target was at fault.</param>
internal sealed record Failure(
    string Cause, string? Example = null, bool IsUnreachable = false, string? GeneratorFault = null);

/// <param name="Failure">Null on success.</param>
/// <param name="Status">Null when nothing answered.</param>
internal readonly record struct StepOutcome(
    Failure? Failure = null, string? Status = null, long BytesSent = 0, long BytesReceived = 0);

/// <summary>A step, with the series under which it is recorded.</summary>
internal sealed record TimedStep(
    string Series, IStep Step, TimeSpan Timeout, ThinkTime ThinkTime = default, string? Fingerprint = null);

/// <summary>The steps of one iteration, and its share of all iterations.</summary>
internal sealed record Journey(double Weight, IReadOnlyList<TimedStep> Steps);
