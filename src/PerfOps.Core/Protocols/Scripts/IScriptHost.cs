using PerfOps.Engine.Steps;
using PerfOps.Plans;

namespace PerfOps.Protocols.Scripts;

/// <summary>Runs the scripts of one test. The core knows no scripting language.</summary>
internal interface IScriptHost
{
    /// <summary>Gets ready to run so many scripts at once, before any clock starts.</summary>
    Task PrepareAsync(int workers, CancellationToken cancellation);

    IStepAction Step(IScript script);

    /// <summary>A step whose output is its readings, for watching a target.</summary>
    IStepAction Probe(IScript script);
}
