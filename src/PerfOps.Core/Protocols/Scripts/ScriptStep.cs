using PerfOps.Engine;
using PerfOps.Engine.Steps;
using PerfOps.Plans;
using PerfOps.Protocols.Checks;

namespace PerfOps.Protocols.Scripts;

/// <summary>A step that runs a user's script, and is timed like a request.</summary>
internal sealed record ScriptStep(string Name, string Identity, IScript Script)
    : Step(Name, Identity, Target: "a script"),
        IRunnableStep
{
    public override string? SideEffect => $"the script '{Name}' may write";

    public override bool AddsMetrics => true;

    public ReplyChecks Checks { get; init; } = ReplyChecks.None;

    public IStepAction CreateAction(StepServices services)
    {
        var action = services.FromHost<IScriptHost>()!.Step(Script);
        return Checks.IsEmpty ? action : new PolledAction(action, Checks);
    }
}
