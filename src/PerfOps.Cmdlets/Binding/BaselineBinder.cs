using System.Collections;
using System.Management.Automation;
using PerfOps.Formats.Results;
using PerfOps.History;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Binding;

/// <summary>
/// Reads what -Baseline names: results, a file or a history. It is read at once, so before any traffic.
/// </summary>
internal static class BaselineBinder
{
    /// <param name="isHistory">Whether a path names a history even if it does not exist yet.</param>
    public static Baseline Bind(PSObject? value, Arguments arguments, Action<string> warn, bool isHistory = false)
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
            return OfHistory(path, arguments);
        }

        if (historyOption is not null)
        {
            throw historyOption.Error("this picks from a history, so -Baseline must be a folder.");
        }

        return path is null ? OfResults(value!) : OfFile(path, warn);
    }

    /// <summary>
    /// A question that names the existing path which is a slip away from a missing one; empty if there is none.
    /// </summary>
    public static string Suggest(string path)
    {
        var missing = Path.TrimEndingDirectorySeparator(path);
        while (Path.GetDirectoryName(missing) is { } parent && !Path.Exists(parent))
        {
            missing = parent;
        }

        if (Path.Exists(missing) || Path.GetDirectoryName(missing) is not { } folder || !Directory.Exists(folder))
        {
            return "";
        }

        // The extension that all baselines share would make any two short names look alike.
        var neighbours = Directory
            .EnumerateFileSystemEntries(folder, "*", new EnumerationOptions { IgnoreInaccessible = true })
            .ToLookup(entry => Path.GetFileNameWithoutExtension(entry));
        var closest = Suggestion.Closest(
            Path.GetFileNameWithoutExtension(missing),
            neighbours.Select(same => same.Key)
        );
        return closest is null ? "" : $" Did you mean '{Path.GetFileName(neighbours[closest].First())}'?";
    }

    private static Baseline OfHistory(string path, Arguments arguments)
    {
        var folder = new HistoryFolder(path);
        var filter = new HistoryFilter(Branch: arguments["Branch"]?.Text());
        var runs = (int)(arguments["Last"]?.Whole(1, 1000) ?? HistoryBaseline.DefaultRuns);
        var name = Path.GetFileName(Path.TrimEndingDirectorySeparator(path));
        var branch = filter.Branch is null ? "" : $" on the branch '{filter.Branch}'";
        return new Baseline(
            $"Nothing was compared: the history {name} has no good run of this name and load{branch} yet."
                + $"{Suggest(path)} Add one with Add-PerfHistory.",
            History: new HistoryBaseline(folder.Exists ? [.. folder.Results().Where(filter.Takes)] : [], runs)
            {
                IsBranchStated = filter.Branch is not null,
            }
        );
    }

    private static Baseline OfFile(string path, Action<string> warn) =>
        new(
            $"Nothing was compared: there is no baseline {Path.GetFileName(path)} yet in {Path.GetDirectoryName(path)}."
                + $"{Suggest(path)} Record one with Save-PerfBaseline or -Mode Dump.",
            Path.Exists(path) ? ResultImporter.Read(path, warn) : null
        );

    private static Baseline OfResults(PSObject value)
    {
        List<PerfResult> results = value.BaseObject is IList several
            ? [.. several.OfType<object>().Select(item => ResultSerializer.Unwrap(PSObject.AsPSObject(item)))]
            : [ResultSerializer.Unwrap(value)];
        return new Baseline(
            "Nothing was compared: the list of baseline results is empty.",
            results.Count > 1 ? RepeatMerger.Merge(results) : results.FirstOrDefault()
        );
    }
}
