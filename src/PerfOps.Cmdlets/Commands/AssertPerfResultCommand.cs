using System.Management.Automation;
using PerfOps.Base;
using PerfOps.Gates;
using PerfOps.Results;
using PerfOps.Runtime;

namespace PerfOps.Commands;

[Cmdlet(VerbsLifecycle.Assert, "PerfResult")]
[OutputType(typeof(PerfResult))]
public sealed class AssertPerfResultCommand : ResultCmdlet
{
    private bool hasPassed;

    [Parameter]
    public SwitchParameter Strict { get; set; }

    [Parameter]
    public SwitchParameter PassThru { get; set; }

    // Not before the end, so that every result has reached the reports earlier in the pipeline.
    private protected override void Finish()
    {
        if (IsDryRun)
        {
            hasPassed = true;
            return;
        }

        if (GateDecision.FindFailure(Received, Strict) is { } refusal)
        {
            throw EndScript(refusal.Message, $"PerfOps.{refusal.Kind}", ErrorCategory.InvalidResult, refusal.Result);
        }

        hasPassed = true;
        foreach (var result in Received)
        {
            if (result.Verdict == Verdict.Warn)
            {
                Warn(GateDecision.PassedWithWarning(result));
            }

            if (PassThru)
            {
                WriteObject(result);
            }
        }
    }

    private protected override void Release()
    {
        if (!hasPassed)
        {
            SwallowedFailure.Guard(this);
        }
    }
}
