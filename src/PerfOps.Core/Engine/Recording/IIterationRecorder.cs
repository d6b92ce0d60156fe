using PerfOps.Engine.Steps;

namespace PerfOps.Engine.Recording;

/// <summary>Takes what iterations report: the <see cref="Recorder"/> itself, or a batch on the way to it.</summary>
internal interface IIterationRecorder : IStepRecorder
{
    void StartIteration();

    /// <param name="busy">The time that it spent in its steps.</param>
    /// <param name="succeeded">Null when an abort interrupted it.</param>
    void EndIteration(CompiledScenario scenario, TimeSpan busy, bool? succeeded);
}
