using System.Management.Automation;
using PerfOps.Binding;
using PerfOps.Comparison.Tolerances;
using PerfOps.Gates;
using PerfOps.History;
using PerfOps.Monitoring.Generator;
using PerfOps.Outputs;
using PerfOps.Parsing;
using PerfOps.Plans;
using PerfOps.Plans.Readers;
using PerfOps.Reports;
using PerfOps.Reports.Formats;
using PerfOps.Reports.Model;
using PerfOps.Results;
using PerfOps.Storage;
using PerfOps.Thresholds;

namespace PerfOps.GateJobs;

/// <summary>Everything around a gate's run. Making it reads and checks all that can be, so before any traffic.</summary>
internal sealed class GateJob
{
    private readonly Arguments arguments;
    private readonly Publisher publisher;
    private readonly Tolerance limits;
    private readonly List<string> rules;
    private readonly List<ReportFile> reports;
    private readonly string? historyPath;
    private readonly List<PerfResult> earlier;
    private readonly string? baselinePath;
    private readonly (GateMode Mode, string Why) mode;

    public GateJob(Arguments arguments, Publisher publisher, bool isDryRun, Action<string> warn)
    {
        this.arguments = arguments;
        this.publisher = publisher;
        limits = ToleranceBinder.Bind(arguments, warn);
        rules = [.. (arguments["Rule"]?.Items() ?? []).Select(rule => RuleParser.ParseAhead(rule.Text()).Text)];
        reports =
        [
            .. (arguments["Report"]?.Items() ?? [])
                .Select(item => arguments.ResolvePath(item.Text()))
                .Select(path => new ReportFile(path, ReportFormats.ForFile(path))),
        ];
        historyPath = arguments["History"] is { } history ? arguments.ResolvePath(history.Text()) : null;
        earlier = Path.Exists(historyPath) ? new HistoryFolder(historyPath).Results() : [];
        baselinePath = arguments["Baseline"] is { } baseline ? arguments.ResolvePath(baseline.Text()) : historyPath;
        mode = GateModes.Choose(arguments, publisher, mayAskHost: !isDryRun && baselinePath is not null, warn);
        if (baselinePath is null && mode.Mode != GateMode.Auto && (mode.Mode == GateMode.Dump || mode.Why == "-Mode"))
        {
            throw new PerfOpsException($"{mode.Why} asks for {mode.Mode}, which needs -Baseline or -History.");
        }

        // Dumping must be able to replace a baseline that can no longer be read.
        Baseline? source = null;
        if (baselinePath is not null && mode.Mode != GateMode.Dump)
        {
            source = BaselineBinder.Bind(
                PSObject.AsPSObject(baselinePath),
                arguments,
                warn,
                isHistory: baselinePath == historyPath
            );
            if (mode.Mode == GateMode.Check && source.IsEmpty)
            {
                throw new PerfOpsException(
                    $"There is no baseline in {baselinePath} to check against."
                        + $"{BaselineBinder.Suggest(baselinePath)} Record one with -Mode Dump."
                );
            }

            if (source.IsEmpty && !isDryRun)
            {
                warn(source.Absence);
            }
        }

        Judge = new GateEvaluator(mode.Mode, rules, limits, source)
        {
            ModeSource = mode.Why == "-Mode" ? null : mode.Why,
            IsForced = arguments["Force"]?.Boolean() == true,
        };
        if (!isDryRun)
        {
            reports.ForEach(report => report.EnsureWritable());
            EnsureWritable(historyPath, isFolder: true);
            EnsureWritable(mode.Mode == GateMode.Dump ? baselinePath : null, BaselineIsHistory);
        }
    }

    public GateEvaluator Judge { get; }

    /// <summary>Whether further runs could be of use: to record a baseline, or to compare with one.</summary>
    public bool MayRepeat => mode.Mode == GateMode.Dump || Judge.Baseline is { IsEmpty: false };

    /// <summary>What follows the run, for a preview.</summary>
    public IEnumerable<string> Steps =>
        new[]
        {
            baselinePath is null ? null
            : mode.Mode == GateMode.Dump ? $"Record: {baselinePath}"
            : $"Compare: {baselinePath}",
            reports.Count == 0 ? null : $"Report: {string.Join(", ", reports.Select(report => report.Path))}",
            publisher.Description is "" ? null : $"Publish: {publisher.Description}",
            historyPath is null ? null : $"History: {historyPath}",
        }.OfType<string>();

    public bool HasLimits =>
        rules.Count > 0 || baselinePath is not null || limits.Entries.Any(entry => entry.Rules.Count > 0);

    private bool BaselineIsHistory => baselinePath == historyPath || Directory.Exists(baselinePath);

    /// <summary>Refuses, all at once, what this plan could not be judged by.</summary>
    public void Check(Plan plan)
    {
        var diagnostics = new DiagnosticBag();
        rules.ForEach(rule => diagnostics.Try(() => ThresholdReader.ReadRule(rule, plan)));
        foreach (var name in plan.AddsMetrics ? [] : limits.Metrics ?? [])
        {
            diagnostics.Try(() => RuleParser.ParseMetric(name, null));
        }

        foreach (
            var misfit in ToleranceValidator
                .Problems(limits, plan.Series)
                .Concat(plan.AddsMetrics ? [] : ToleranceValidator.UnknownMetrics(limits))
        )
        {
            diagnostics.Add(new PerfOpsException(misfit));
        }

        diagnostics.ThrowIfAny();
        if (!HasLimits && plan.Thresholds.Count == 0 && plan.Profile is null)
        {
            throw new PerfOpsException(
                "The gate has nothing to judge by. Give -Rule, -Profile, -Baseline or -History, or thresholds in the plan."
            );
        }
    }

    /// <summary>Records, reports and publishes. Each is tried whatever became of the others, and whatever the verdict.</summary>
    /// <returns>What could not be written.</returns>
    public IReadOnlyList<string> Conclude(IReadOnlyList<PerfResult> results, Action<string> warn)
    {
        var diagnostics = new DiagnosticBag();
        var stamp = new HistoryStamp(MachineInfo.Describe(arguments.Folder), TimeProvider.System, Force: true);
        if (mode.Mode == GateMode.Dump && !BaselineIsHistory && results.Count > 1)
        {
            diagnostics.Add(
                new PerfOpsException(
                    $"{baselinePath} can hold one result, and there are {results.Count}. Use -History."
                )
            );
        }
        else
        {
            foreach (
                var result in results.Where(result => GateEvaluator.IsRecorded(result) && baselinePath != historyPath)
            )
            {
                diagnostics.Attempt(
                    BaselineIsHistory
                        ? () => new HistoryFolder(baselinePath!).Add((stamp with { Pin = true }).Apply(result))
                        : () => AtomicFile.Write(baselinePath!, ResultFile.WriteBaseline(result))
                );
            }
        }

        var report = Report.Of(results, earlier);
        ReportFile.WriteAll(reports, report).ForEach(problem => diagnostics.Add(new PerfOpsException(problem)));
        foreach (var result in historyPath is null ? [] : results)
        {
            diagnostics.Attempt(() =>
                new HistoryFolder(historyPath!).Add(
                    (stamp with { Pin = GateEvaluator.IsRecorded(result) }).Apply(result)
                )
            );
        }

        // Last, since it waits for other hosts, and a job that is cancelled meanwhile must have kept its files.
        publisher.PublishAsync(report).GetAwaiter().GetResult().ForEach(warn);
        return diagnostics.Errors;
    }

    private static void EnsureWritable(string? path, bool isFolder)
    {
        if (path is not null)
        {
            AtomicFile.EnsureWritable(isFolder ? Path.Combine(path, "result.json") : path);
        }
    }
}
