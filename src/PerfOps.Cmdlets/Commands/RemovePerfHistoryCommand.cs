using System.Management.Automation;
using PerfOps.Base;
using PerfOps.Parameters;

namespace PerfOps.Commands;

/// <summary>Prunes a history.</summary>
[Cmdlet(VerbsCommon.Remove, "PerfHistory", SupportsShouldProcess = true)]
public sealed class RemovePerfHistoryCommand : HistoryCmdlet
{
    [Parameter, WholeNumber<int>(0, int.MaxValue)]
    public int? Keep { get; set; }

    private protected override void Process()
    {
        if (Keep is null && Before is null)
        {
            throw new PerfOpsException("Say what to prune: -Keep the newest so many, or those from -Before a date.");
        }

        var history = OpenHistory();
        foreach (var entry in Filter.Surplus(history.ReadFiles(), Keep ?? 0))
        {
            if (ShouldProcess(entry.File, "Remove from the history"))
            {
                history.Remove(entry);
            }
        }
    }
}
