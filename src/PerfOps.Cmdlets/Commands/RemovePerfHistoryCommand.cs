using System.Management.Automation;
using PerfOps.Base;

namespace PerfOps.Commands;

[Cmdlet(VerbsCommon.Remove, "PerfHistory", SupportsShouldProcess = true)]
public sealed class RemovePerfHistoryCommand : HistoryCmdlet
{
    [Parameter]
    public object? Keep { get; set; }

    private protected override void Process()
    {
        if (Keep is null && Before is null)
        {
            throw new PerfOpsException("Say what to prune: -Keep the newest so many, or those from -Before a date.");
        }

        var folder = Folder;
        var keep = (int)(Arguments[nameof(Keep)]?.Whole(0, int.MaxValue) ?? 0);
        foreach (
            var entry in Filter
                .Surplus(folder.Read(), keep)
                .Where(entry => ShouldProcess(entry.File, "Remove from the history"))
        )
        {
            folder.Remove(entry);
        }
    }
}
