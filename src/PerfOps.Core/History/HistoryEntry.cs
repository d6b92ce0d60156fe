using PerfOps.Comparison.Baselines;
using PerfOps.Results;

namespace PerfOps.History;

/// <summary>
/// One stored result of a history. Its head is at hand, and the rest is read when it is asked for, and kept only while
/// there is room.
/// </summary>
/// <param name="read">Gives null when another job has pruned the file since.</param>
internal sealed class HistoryEntry(string file, ResultHead head, Func<PerfResult?> read)
{
    private readonly WeakReference<PerfResult?> known = new(null);
    private bool? isGood;

    public HistoryEntry(string file, PerfResult result)
        : this(file, ResultHead.Of(result), () => result) { }

    public string File => file;

    public ResultHead Head => head;

    /// <summary>Null when another job has pruned it.</summary>
    public PerfResult? Result
    {
        get
        {
            var result = known.TryGetTarget(out var kept) ? kept : read();
            known.SetTarget(result);
            return result;
        }
    }

    /// <summary>Null when another job has pruned it.</summary>
    public string? ResultId => field ??= Result is { } result ? HistoryFolder.IdOf(result) : null;

    /// <summary>Whether a baseline may take it in.</summary>
    public bool IsGood => isGood ??= Result is { } result && BaselineValidator.IsGoodInHistory(result);

    /// <summary>The results that are still there, read one at a time.</summary>
    public static IEnumerable<PerfResult> ResultsOf(IEnumerable<HistoryEntry> entries) =>
        entries.Select(entry => entry.Result).OfType<PerfResult>();
}
