namespace PerfOps.Engine;

/// <summary>A step of a plan that runs on a rig.</summary>
internal interface IRunnableStep
{
    IRunResource Build(StepServices services);
}
