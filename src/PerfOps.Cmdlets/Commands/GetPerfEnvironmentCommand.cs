using System.Management.Automation;
using PerfOps.Base;
using PerfOps.Benchmarks;
using PerfOps.Monitoring.Generator;
using PerfOps.Results;

namespace PerfOps.Commands;

[Cmdlet(VerbsCommon.Get, "PerfEnvironment")]
[OutputType(typeof(PerfEnvironment))]
public sealed class GetPerfEnvironmentCommand : PerfCmdlet
{
    private protected override void Process() =>
        WriteObject(new PerfEnvironment(MachineInfo.Describe(Arguments.Folder) with { Score = Calibration.Score }));
}
