using System.Management.Automation;
using PerfOps.Base;
using PerfOps.Binding;
using PerfOps.Comparison.Baselines;
using PerfOps.Results;
using PerfOps.Storage;

namespace PerfOps.Commands;

/// <summary>Saves the piped result as the baseline that later ones are compared with.</summary>
[Cmdlet(VerbsData.Save, "PerfBaseline", SupportsShouldProcess = true)]
[OutputType(typeof(PerfResult))]
public sealed class SavePerfBaselineCommand : ResultFileCmdlet
{
    [Parameter]
    public SwitchParameter Force { get; set; }

    private protected override void Save(PerfResult result, string file)
    {
        if (!Force && BaselineValidator.Objection(result) is { } objection)
        {
            throw new PerfOpsException(
                $"'{result.Name}' was not saved as the baseline. {objection} -Force saves it all the same."
            );
        }

        if (!Force)
        {
            BaselineBinder.RefuseReplacing(file, result.Only);
        }

        if (ShouldProcess(file, "Save baseline"))
        {
            AtomicFile.Write(file, ResultFile.WriteBaseline(result));
        }
    }
}
