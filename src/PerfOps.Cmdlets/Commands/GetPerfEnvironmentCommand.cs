using System.Management.Automation;
using PerfOps.Benchmarks;
using PerfOps.Hosting;
using PerfOps.Results;
using PerfOps.Running;

namespace PerfOps.Commands;

[Cmdlet(VerbsCommon.Get, "PerfEnvironment")]
[OutputType(typeof(PerfEnvironment))]
public sealed class GetPerfEnvironmentCommand : PerfCmdlet
{
    private protected override void Process() =>
        WriteObject(new PerfEnvironment(ThisMachine.Describe(Arguments.Folder) with { Score = Calibration.Score }));
}
