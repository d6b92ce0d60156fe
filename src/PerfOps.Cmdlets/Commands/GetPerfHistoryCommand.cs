using System.Management.Automation;
using PerfOps.Base;
using PerfOps.History;
using PerfOps.Parameters;
using PerfOps.Results;

namespace PerfOps.Commands;

/// <summary>Gives a history's results, oldest first.</summary>
[Cmdlet(VerbsCommon.Get, "PerfHistory")]
[OutputType(typeof(PerfResult))]
public sealed class GetPerfHistoryCommand : HistoryCmdlet
{
    [Parameter, WholeNumber<int>(1, int.MaxValue)]
    public int? Last { get; set; }

    [Parameter]
    public SwitchParameter Good { get; set; }

    private protected override void Process()
    {
        var newestFirst = OpenHistory().Read().Where(Filter.Takes).Reverse();
        var picked = newestFirst.Where(entry => !Good || entry.IsGood).Take(Last ?? int.MaxValue);
        foreach (var result in HistoryEntry.ResultsOf(picked.Reverse()))
        {
            // This type name shows each result as one line, since a history is long.
            var row = PSObject.AsPSObject(result);
            row.TypeNames.Insert(0, EntryTypeName);
            WriteObject(row);
        }
    }
}
