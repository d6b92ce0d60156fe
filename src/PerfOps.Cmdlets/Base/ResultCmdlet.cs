using System.Management.Automation;
using PerfOps.Results;
using PerfOps.Runtime;
using PerfOps.Values;

namespace PerfOps.Base;

/// <summary>The base of the cmdlets that take results from the pipeline.</summary>
public abstract class ResultCmdlet : PerfCmdlet
{
    private readonly List<PerfResult> received = [];
    private readonly int skippedBefore = WhatIf.SkippedRuns;
    private int fromHistory;

    private protected ResultCmdlet() { }

    // Typed loosely, so that a result from a job binds, and anything else is an error instead of being passed over.
    [Parameter(ValueFromPipeline = true)]
    [Alias("Result")]
    public PSObject?[]? InputObject { get; set; }

    private protected IReadOnlyList<PerfResult> Received => received;

    /// <summary>Whether all that came is from Get-PerfHistory, and has not been judged since.</summary>
    private protected bool CameFromHistory => received.Count > 0 && fromHistory == received.Count;

    /// <summary>Whether nothing came because -WhatIf kept an earlier cmdlet of this pipeline from running.</summary>
    private protected bool IsDryRun =>
        received.Count == 0
        && (WhatIf.SkippedRuns > skippedBefore || LanguagePrimitives.IsTrue(GetVariableValue("WhatIfPreference")));

    /// <summary>How many results have been left out on this thread after an error, and so reach no gate.</summary>
    [field: ThreadStatic]
    private protected static int DroppedResults { get; private set; }

    private protected sealed override void Process() => ForEachInput((InputObject ?? []).OfType<PSObject>(), Take);

    private protected virtual void Process(PerfResult result) { }

    /// <summary>Whether any result came. Only in a dry run is it no error that none did.</summary>
    /// <param name="consequence">Ends the error's sentence, after "so".</param>
    private protected bool HasResults(string consequence) =>
        received.Count > 0 || IsDryRun
            ? received.Count > 0
            : throw new PerfOpsException($"No result came down the pipeline, so {consequence}.");

    private void Take(PSObject item)
    {
        var result = ResultSerializer.Unwrap(item);
        if (item.TypeNames.Contains(HistoryRow.TypeName))
        {
            fromHistory++;
        }

        received.Add(result);
        if (!Attempt(() => Process(result)))
        {
            DroppedResults++;
        }
    }
}
