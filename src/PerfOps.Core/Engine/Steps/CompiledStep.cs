using PerfOps.Plans;

namespace PerfOps.Engine.Steps;

/// <summary>A step of a plan, ready to run.</summary>
/// <param name="Action">Null for a pause.</param>
internal sealed record CompiledStep(string Series, Step Definition, IStepAction? Action, string? Fingerprint = null);
