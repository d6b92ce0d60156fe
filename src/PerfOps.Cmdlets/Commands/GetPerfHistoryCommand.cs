using System.Management.Automation;
using PerfOps.Base;
using PerfOps.History;
using PerfOps.Parameters;
using PerfOps.Results;
using PerfOps.Values;

namespace PerfOps.Commands;

/// <summary>Gives a history's results, oldest first.</summary>
[Cmdlet(VerbsCommon.Get, "PerfHistory")]
[OutputType(typeof(PerfResult))]
public sealed class GetPerfHistoryCommand : HistoryCmdlet
{
    [Parameter(Mandatory = true, Position = 0), AllowNull, AllowEmptyString]
    public string? Path { get; set; }

    [Parameter, WholeNumber<int>(1, int.MaxValue)]
    public int? Last { get; set; }

    [Parameter]
    public SwitchParameter Good { get; set; }

    private protected override void Process()
    {
        var folder = Context.Paths.Resolve(Path);
        var newestFirst = OpenHistory(folder).Read().Where(Filter.Takes).Reverse();
        var picked = newestFirst.Where(entry => !Good || entry.IsGood).Take(Last ?? int.MaxValue);
        foreach (var result in HistoryEntry.ResultsOf(picked.Reverse()))
        {
            WriteObject(HistoryRow.Of(result, folder));
        }
    }
}
