using System.Management.Automation;
using PerfOps.Base;
using PerfOps.Results;
using PerfOps.Storage;

namespace PerfOps.Commands;

/// <summary>Saves the piped result, whole, to a file.</summary>
[Cmdlet(VerbsData.Export, "PerfResult", SupportsShouldProcess = true)]
[OutputType(typeof(PerfResult))]
public sealed class ExportPerfResultCommand : ResultCmdlet
{
    private string file = "";

    [Parameter(Mandatory = true, Position = 0), AllowNull, AllowEmptyString]
    public string? Path { get; set; }

    [Parameter]
    public SwitchParameter PassThru { get; set; }

    private protected override void Prepare() => file = Context.Paths.Resolve(Path);

    private protected override void Finish()
    {
        if (SingleResult(file) is not { } result)
        {
            return;
        }

        if (ShouldProcess(file, "Save result"))
        {
            AtomicFile.Write(file, ResultFile.Write(result));
        }

        if (PassThru)
        {
            WriteObject(result);
        }
    }
}
