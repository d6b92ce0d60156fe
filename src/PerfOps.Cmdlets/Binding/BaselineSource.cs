using System.Collections;
using System.Management.Automation;
using PerfOps.Formats;
using PerfOps.Gates;
using PerfOps.History;
using PerfOps.Results;

namespace PerfOps.Binding;

/// <summary>What -Baseline names: results, a file or a history. It is read at once, so before any traffic.</summary>
internal sealed class BaselineSource
{
    private readonly PerfResult? baseline;
    private readonly HistoryBaseline? history;
    private readonly string absence = "No -Baseline was given, so no relative limit was applied.";

    /// <summary>No baseline at all.</summary>
    public BaselineSource() { }

    /// <param name="isHistory">Whether a path names a history even if it does not exist yet.</param>
    public BaselineSource(PSObject? value, Arguments arguments, Action<string> warn, bool isHistory = false)
    {
        var isPath = value?.BaseObject is null or string or FileSystemInfo or PathInfo;
        var path = isPath ? arguments.ResolvePath(value?.BaseObject.ToString()) : null;
        if (
            path is not null
            && path.AsSpan().ContainsAny('*', '?')
            && !Path.Exists(path)
            && !path.StartsWith(@"\\?\", StringComparison.Ordinal)
        )
        {
            throw new PerfOpsException(
                "-Baseline takes no wildcard. For several files, give it (Import-PerfResult pattern)."
            );
        }

        var historyOption = arguments["Last"] ?? arguments["Branch"];
        if (
            path is not null
            && (isHistory || HistoryFolder.IsHistory(path) || (historyOption is not null && !Path.Exists(path)))
        )
        {
            var (folder, filter) = (new HistoryFolder(path), new HistoryFilter(Branch: arguments["Branch"]?.Text()));
            var runs = (int)(arguments["Last"]?.Whole(1, 1000) ?? HistoryBaseline.UsualRuns);
            history = new HistoryBaseline(folder.Exists ? [.. folder.Results().Where(filter.Takes)] : [], runs);
            absence =
                $"The history {Path.GetFileName(Path.TrimEndingDirectorySeparator(path))} has no good run of this name and load yet, so nothing was compared. Add one with Add-PerfHistory.";
        }
        else if (historyOption is not null)
        {
            throw historyOption.Error("this picks from a history, so -Baseline must be a folder.");
        }
        else if (path is not null)
        {
            baseline = Path.Exists(path) ? ResultImporter.Read(path, warn) : null;
            absence =
                $"There is no baseline {Path.GetFileName(path)} yet, so nothing was compared. Record one with Save-PerfBaseline.";
        }
        else
        {
            List<PerfResult> results = value!.BaseObject is IList several
                ? [.. several.OfType<object>().Select(item => ResultTransport.Unwrap(PSObject.AsPSObject(item)))]
                : [ResultTransport.Unwrap(value)];
            baseline = results.Count > 1 ? Repeats.Merge(results) : results.FirstOrDefault();
            absence = "The list of baseline results is empty, so nothing was compared.";
        }
    }

    public bool IsEmpty => baseline is null && history?.IsEmpty != false;

    /// <summary>Refuses a metric that the baseline lacks. With none, there is no telling what results will have.</summary>
    public void Check(Tolerance limits)
    {
        if (baseline is not null)
        {
            limits.CheckMetrics(baseline);
        }
    }

    public PerfResult Compare(PerfResult result, Tolerance limits) =>
        (baseline is null ? history?.Compare(result, limits) : BaselineComparison.Compare(result, baseline, limits))
        ?? BaselineComparison.WithoutBaseline(result, absence, limits);
}
