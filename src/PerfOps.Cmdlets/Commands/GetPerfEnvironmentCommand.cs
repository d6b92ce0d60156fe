using System.Management.Automation;
using PerfOps.Base;
using PerfOps.Benchmarks;
using PerfOps.Results;

namespace PerfOps.Commands;

/// <summary>Describes this machine, as results record it.</summary>
[Cmdlet(VerbsCommon.Get, "PerfEnvironment")]
[OutputType(typeof(PerfEnvironment))]
public sealed class GetPerfEnvironmentCommand : PerfCmdlet
{
    private protected override void Process() =>
        WriteObject(new PerfEnvironment(Context.Machine with { Score = Calibration.Score }));
}
