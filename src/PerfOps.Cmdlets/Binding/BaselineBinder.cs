using System.Collections;
using System.Management.Automation;
using PerfOps.Binding.Options;
using PerfOps.Comparison.Baselines;
using PerfOps.Formats.Results;
using PerfOps.History;
using PerfOps.Parsing;
using PerfOps.Results;
using PerfOps.Text;
using PerfOps.Values;

namespace PerfOps.Binding;

/// <summary>
/// Reads what -Baseline names: results, a file or a history. It is read at once, so before any traffic.
/// </summary>
internal static class BaselineBinder
{
    /// <summary>Reads results, or the file or history that a path names.</summary>
    public static Baseline Bind(CmdletContext context, PSObject? value, HistoryBaselineOptions options)
    {
        if (value?.BaseObject is null or string or FileSystemInfo or PathInfo)
        {
            return OfPath(context, context.Paths.Resolve(value?.BaseObject.ToString()), options, history: null);
        }

        RefuseHistoryOptions(options);
        return OfResults(value);
    }

    /// <param name="history">
    /// What the path holds, if it is known to name a history, even one that is not there yet.
    /// </param>
    public static Baseline OfPath(
        CmdletContext context,
        string path,
        HistoryBaselineOptions options,
        List<HistoryEntry>? history
    )
    {
        var isMissing = !Path.Exists(path);
        var hasWildcard = path.AsSpan().ContainsAny('*', '?') && !path.StartsWith(@"\\?\", StringComparison.Ordinal);
        if (isMissing && hasWildcard)
        {
            throw new PerfOpsException(
                "-Baseline takes no wildcard. For several files, give it (Import-PerfResult pattern)."
            );
        }

        var picksFromHistory = options is not { Last: null, Branch: null };
        if (history is not null || HistoryFolder.IsHistory(path) || (picksFromHistory && isMissing))
        {
            context.Verbose($"Taking the baseline from the history {path}.");
            return OfHistory(path, history ?? (isMissing ? [] : ReadHistory(context, path)), options);
        }

        RefuseHistoryOptions(options);
        context.Verbose($"Reading the baseline {path}.");
        return OfFile(path, context.Warn);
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

    // A folder of nothing but other files is a mistyped path, and must not pass for a history that is still empty.
    private static List<HistoryEntry> ReadHistory(CmdletContext context, string path)
    {
        var strays = new List<string>();
        var entries = new HistoryFolder(path, strays.Add).Read();
        if (entries.Count == 0 && strays.Count > 0)
        {
            throw new PerfOpsException($"{path} is no history: none of its .json files is a result of PerfOps.");
        }

        context.WarnAll(strays);
        return entries;
    }

    /// <summary>Keeps a run of some scenarios from taking the place of a baseline that is of others.</summary>
    /// <param name="only">The run's scenarios; null for its whole plan.</param>
    public static void RefuseReplacing(string path, string? only)
    {
        // A damaged baseline may be replaced.
        var stored =
            only is not null && File.Exists(path) ? new DiagnosticBag().Try(() => ResultImporter.Read(path)) : null;
        if (stored is not null && BaselineValidator.OtherScenarios(stored, only) is { } mismatch)
        {
            throw new PerfOpsException($"{path} was not replaced. {mismatch} -Force replaces it all the same.");
        }
    }

    private static void RefuseHistoryOptions(HistoryBaselineOptions options)
    {
        if (options is not { Last: null, Branch: null })
        {
            var parameter = options.Last is null ? nameof(options.Branch) : nameof(options.Last);
            throw CmdletContext
                .AtParameter(parameter)
                .Error("this picks from a history, so -Baseline must be a folder.");
        }
    }

    private static Baseline OfHistory(string path, List<HistoryEntry> history, HistoryBaselineOptions options)
    {
        var filter = new HistoryFilter(Branch: options.Branch);
        var runs = options.Last ?? HistoryBaseline.DefaultRuns;
        var name = Path.GetFileName(Path.TrimEndingDirectorySeparator(path));
        var branch = filter.Branch is null ? "" : $" on the branch '{filter.Branch}'";
        return new Baseline(
            $"Nothing was compared: the history '{name}' has no good run of this name and load{branch} yet."
                + $"{Suggest(path)} Invoke-PerfGate -History and Add-PerfHistory add one.",
            History: new HistoryBaseline([.. history.Where(filter.Takes)], runs)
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
