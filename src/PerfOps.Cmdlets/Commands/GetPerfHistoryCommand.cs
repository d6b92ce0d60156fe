using System.Management.Automation;
using PerfOps.Base;
using PerfOps.Comparison.Baselines;
using PerfOps.Results;

namespace PerfOps.Commands;

[Cmdlet(VerbsCommon.Get, "PerfHistory")]
[OutputType(typeof(PerfResult))]
public sealed class GetPerfHistoryCommand : HistoryCmdlet
{
    [Parameter]
    public object? Last { get; set; }

    [Parameter]
    public SwitchParameter Good { get; set; }

    private protected override void Process()
    {
        var last = (int)(Arguments[nameof(Last)]?.Whole(1, int.MaxValue) ?? int.MaxValue);
        var filter = Filter;
        var results = Folder
            .Results()
            .Where(result => filter.Takes(result) && (!Good || BaselineValidator.IsGoodInHistory(result)));
        foreach (var result in results.TakeLast(last))
        {
            // Shown as one line each, since a history is long.
            var row = PSObject.AsPSObject(result);
            row.TypeNames.Insert(0, EntryTypeName);
            WriteObject(row);
        }
    }
}
