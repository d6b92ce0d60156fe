namespace PerfOps.Engine.Steps;

/// <summary>Takes what a <see cref="StepRunner"/> measures.</summary>
internal interface IStepRecorder
{
    void Record(CompiledStep step, StepSample sample);

    /// <summary>Takes the whole time of a named group or of a wait.</summary>
    void RecordSpan(string series, TimeSpan duration, bool succeeded);

    /// <summary>Counts a step, a group or a wait that an abort has cut short.</summary>
    void Interrupt(string series);
}
