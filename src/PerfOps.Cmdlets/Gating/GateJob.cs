using System.Management.Automation;
using PerfOps.Binding;
using PerfOps.Documents;
using PerfOps.Gates;
using PerfOps.History;
using PerfOps.Plans;
using PerfOps.Reports;
using PerfOps.Reports.Publishing;
using PerfOps.Results;
using PerfOps.Running;
using PerfOps.Storage;

namespace PerfOps.Gating;

/// <summary>Everything around a gate's run. Making it reads and checks all that can be, so before any traffic.</summary>
internal sealed class GateJob
{
    private const string Recorded = "recorded as the baseline";

    private readonly Arguments arguments;
    private readonly Publisher publisher;
    private readonly Tolerance limits;
    private readonly List<string> rules;
    private readonly List<ReportFile> reports;
    private readonly string? historyPath;
    private readonly List<PerfResult> earlier;
    private readonly string? baselinePath;
    private readonly BaselineSource? source;
    private readonly (GateMode Mode, string Why) mode;

    public GateJob(Arguments arguments, Publisher publisher, bool isDryRun, Action<string> warn)
    {
        (this.arguments, this.publisher) = (arguments, publisher);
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
        if (baselinePath is not null && mode.Mode != GateMode.Dump)
        {
            source = new BaselineSource(
                PSObject.AsPSObject(baselinePath),
                arguments,
                warn,
                isHistory: baselinePath == historyPath
            );
            if (mode.Mode == GateMode.Check && source.IsEmpty)
            {
                throw new PerfOpsException(
                    $"There is no baseline in {baselinePath} to check against. Record one with -Mode Dump."
                );
            }
        }

        if (!isDryRun)
        {
            reports.ForEach(report => report.EnsureWritable());
            EnsureWritable(historyPath, isFolder: true);
            EnsureWritable(mode.Mode == GateMode.Dump ? baselinePath : null, BaselineIsHistory);
        }
    }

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
        var problems = new Problems();
        rules.ForEach(rule => problems.Try(() => ThresholdReader.ReadRule(rule, plan)));
        foreach (var name in plan.AddsMetrics ? [] : limits.Metrics ?? [])
        {
            problems.Try(() => RuleParser.ParseMetric(name, null));
        }

        foreach (
            var misfit in ToleranceFit
                .Problems(limits, plan.Series)
                .Concat(plan.AddsMetrics ? [] : ToleranceFit.UnknownMetrics(limits))
        )
        {
            problems.Add(new PerfOpsException(misfit));
        }

        problems.ThrowIfAny();
        if (!HasLimits && plan.Thresholds.Count == 0 && plan.Profile is null)
        {
            throw new PerfOpsException(
                "The gate has nothing to judge by. Give -Rule, -Profile, -Baseline or -History, or thresholds in the plan."
            );
        }
    }

    public PerfResult Judge(PerfResult result)
    {
        var ownRules = rules.Count > 0 || limits.Entries.Any(entry => entry.Rules.Count > 0);
        result =
            ownRules || result.Profile is null
                ? RuleJudge.ApplyLeniently(result, rules)
                : RuleJudge.ApplyProfileLimits(result);
        if (source is not null)
        {
            return source.Compare(result, limits);
        }

        result = ToleranceFit.Apply(result, null, limits);
        if (mode.Mode != GateMode.Dump)
        {
            return result;
        }

        var objection = arguments["Force"]?.Boolean() == true ? null : BaselineFitness.Objection(result);
        var reason = objection is null
            ? $"it was {Recorded} and not compared, as {mode.Why} asked."
            : $"it was not {Recorded}. {objection}";
        return result.With(
            [
                new CheckRow(
                    SeriesSummary.TotalName,
                    Recorded,
                    objection is null ? CheckVerdict.Pass : CheckVerdict.Fail,
                    reason
                ),
            ],
            warnings: mode.Why == "-Mode" ? [] : [$"This result: {reason}"]
        );
    }

    /// <summary>Records, reports and publishes. Each is tried whatever became of the others, and whatever the verdict.</summary>
    /// <returns>What could not be written.</returns>
    public IReadOnlyList<string> Conclude(IReadOnlyList<PerfResult> results, Action<string> warn)
    {
        var problems = new Problems();
        var stamp = new HistoryStamp(ThisMachine.Describe(arguments.Folder), TimeProvider.System, Force: true);
        bool IsRecorded(PerfResult result) =>
            result.Checks.Any(check => check is { Rule: Recorded, Verdict: CheckVerdict.Pass });

        if (mode.Mode == GateMode.Dump && !BaselineIsHistory && results.Count > 1)
        {
            problems.Add(
                new PerfOpsException(
                    $"{baselinePath} can hold one result, and there are {results.Count}. Use -History."
                )
            );
        }
        else
        {
            foreach (var result in results.Where(result => IsRecorded(result) && baselinePath != historyPath))
            {
                problems.Attempt(
                    BaselineIsHistory
                        ? () => new HistoryFolder(baselinePath!).Add((stamp with { Pin = true }).Apply(result))
                        : () => AtomicFile.Write(baselinePath!, ResultFile.Write(result.WithoutFindings()))
                );
            }
        }

        var report = Report.Of(results, earlier);
        ReportFile.WriteAll(reports, report).ForEach(problem => problems.Add(new PerfOpsException(problem)));
        publisher.PublishAsync(report).GetAwaiter().GetResult().ForEach(warn);
        foreach (var result in historyPath is null ? [] : results)
        {
            problems.Attempt(() =>
                new HistoryFolder(historyPath!).Add((stamp with { Pin = IsRecorded(result) }).Apply(result))
            );
        }

        return problems.Errors;
    }

    private static void EnsureWritable(string? path, bool isFolder)
    {
        if (path is not null)
        {
            AtomicFile.EnsureWritable(isFolder ? Path.Combine(path, "result.json") : path);
        }
    }
}
