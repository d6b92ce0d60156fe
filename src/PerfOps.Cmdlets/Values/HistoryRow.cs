using System.Management.Automation;
using PerfOps.Results;

namespace PerfOps.Values;

/// <summary>A result as Get-PerfHistory gives it: shown as one line, with a property for each column of that.</summary>
internal static class HistoryRow
{
    public const string TypeName = "PerfOps.HistoryEntry";

    /// <summary>Names the history. As "Path" it would also bind to Remove-Item, and cost the whole folder.</summary>
    public const string FolderProperty = "HistoryPath";

    public static PSObject Of(PerfResult result, string folder)
    {
        var row = PSObject.AsPSObject(result);
        row.TypeNames.Insert(0, TypeName);
        var (run, total) = (result.Runs[0], result.Total);
        row.Properties.Add(new PSNoteProperty(nameof(run.Branch), run.Branch));
        row.Properties.Add(new PSNoteProperty(nameof(run.Commit), run.Commit));
        row.Properties.Add(new PSNoteProperty(nameof(total.ErrorPercent), total.ErrorPercent));
        row.Properties.Add(new PSNoteProperty(nameof(total.P95Ms), total.P95Ms));
        row.Properties.Add(new PSNoteProperty(FolderProperty, folder));
        return row;
    }
}
