using System.Management.Automation;
using PerfOps.Base;
using PerfOps.Gates;
using PerfOps.Results;
using PerfOps.Runtime;
using PerfOps.Text;

namespace PerfOps.Commands;

/// <summary>Ends the script unless every piped result has passed.</summary>
[Cmdlet(VerbsLifecycle.Assert, "PerfResult")]
[OutputType(typeof(PerfResult))]
public sealed class AssertPerfResultCommand : ResultCmdlet
{
    private readonly int droppedBefore = DroppedResults;
    private bool hasPassed;

    [Parameter]
    public SwitchParameter Strict { get; set; }

    [Parameter]
    public SwitchParameter PassThru { get; set; }

    private protected override bool StopsAtAnyError => true;

    // Not before the end, so that every result has reached the reports earlier in the pipeline.
    private protected override void Finish()
    {
        if (IsDryRun)
        {
            hasPassed = true;
            return;
        }

        if (GateDecision.FindFailure(Received, Strict) is { } failure)
        {
            throw EndScript(failure.Message, $"PerfOps.{failure.Kind}", ErrorCategory.InvalidResult, failure.Result);
        }

        if (DroppedResults > droppedBefore)
        {
            throw new PerfOpsException(
                $"An error kept {NumberFormat.Plural(DroppedResults - droppedBefore, "result")} from reaching the "
                    + "gate, so it does not pass. To see the error, leave out -ErrorAction earlier in the pipeline."
            );
        }

        hasPassed = true;
        foreach (var result in Received)
        {
            if (result.Verdict == Verdict.Warn)
            {
                Context.Warnings.WritePassedWithWarning(result);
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
