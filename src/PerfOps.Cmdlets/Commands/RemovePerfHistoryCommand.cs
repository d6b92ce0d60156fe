using System.Management.Automation;
using PerfOps.Base;
using PerfOps.History;
using PerfOps.Parameters;
using PerfOps.Values;

namespace PerfOps.Commands;

/// <summary>Prunes a history, or removes the piped results from theirs.</summary>
[Cmdlet(VerbsCommon.Remove, "PerfHistory", SupportsShouldProcess = true)]
public sealed class RemovePerfHistoryCommand : HistoryCmdlet
{
    // Piped results wait for the end, so that each history is read once.
    private readonly List<(string Folder, ResultKey Key)> chosen = [];

    [Parameter(Mandatory = true, Position = 0, ValueFromPipelineByPropertyName = true)]
    [Alias(HistoryRow.FolderProperty), AllowNull, AllowEmptyString]
    public string? Path { get; set; }

    [Parameter, WholeNumber<int>(0, int.MaxValue)]
    public int? Keep { get; set; }

    [Parameter(ValueFromPipeline = true)]
    public PSObject?[]? InputObject { get; set; }

    [Parameter]
    public SwitchParameter Force { get; set; }

    private bool TakesResults => MyInvocation.ExpectingInput || Context.IsBound(nameof(InputObject));

    private protected override void Prepare()
    {
        if (TakesResults && (Keep is not null || Filter != new HistoryFilter()))
        {
            throw new PerfOpsException(
                "Give results to remove, or -Keep and filters to prune by, not both. Filter with Get-PerfHistory."
            );
        }

        if (!TakesResults && Keep is null && Before is null)
        {
            throw new PerfOpsException(
                "Say what to prune: -Keep the newest so many, those from -Before a date, or pipe the results in."
            );
        }

        if (!TakesResults && Force)
        {
            throw new PerfOpsException("-Force goes only with piped results. Pruning never removes a pin.");
        }
    }

    private protected override void Process()
    {
        var folder = Context.Paths.Resolve(Path);
        if (TakesResults)
        {
            ForEachInput(
                (InputObject ?? []).OfType<PSObject>(),
                item => chosen.Add((folder, ResultKey.Of(ResultSerializer.Unwrap(item))))
            );
            return;
        }

        var history = OpenHistory(folder);
        Remove(history, Filter.Surplus(history.ReadFiles(), Keep ?? 0));
    }

    private protected override void Finish() => ForEachInput(chosen.GroupBy(one => one.Folder, one => one.Key), Remove);

    private void Remove(IGrouping<string, ResultKey> keys)
    {
        var history = OpenHistory(keys.Key);
        var entries = history.ReadFiles();
        var pins = Force ? [] : HistoryFilter.PinsInForce(entries).ToHashSet();
        foreach (var key in keys.Distinct())
        {
            var copies = entries.FindAll(key.Matches);
            if (copies.Count == 0)
            {
                Context.Warn($"{keys.Key} does not hold {key}.");
            }
            else if (copies.Find(pins.Contains) is { } pin)
            {
                Context.Warn($"{pin.File} stays, since it is the pin in force. -Force removes it.");
            }
            else
            {
                Remove(history, copies);
            }
        }
    }

    private void Remove(HistoryFolder history, IEnumerable<HistoryEntry> entries) =>
        ForEachInput(entries.Where(entry => ShouldProcess(entry.File, "Remove from the history")), history.Remove);
}
