using PerfOps.Binding;
using PerfOps.Binding.Options;
using PerfOps.Comparison.Baselines;
using PerfOps.Comparison.Tolerances;
using PerfOps.Gates;
using PerfOps.History;
using PerfOps.Outputs;
using PerfOps.Parsing;
using PerfOps.Plans;
using PerfOps.Plans.Readers;
using PerfOps.Reports;
using PerfOps.Reports.Formats;
using PerfOps.Reports.Formats.Html;
using PerfOps.Reports.Model;
using PerfOps.Results;
using PerfOps.Runtime;
using PerfOps.Storage;
using PerfOps.Thresholds;

namespace PerfOps.Jobs;

/// <summary>
/// Everything around a gate's run. Making it reads and checks all that can be, so before any traffic.
/// </summary>
internal sealed class GateJob
{
    private readonly CmdletContext context;
    private readonly Publisher publisher;
    private readonly Tolerance limits;
    private readonly List<string> rules;
    private readonly List<ReportFile> reports;
    private readonly List<string> notes;
    private readonly string? historyPath;
    private readonly List<HistoryEntry> history;
    private readonly string? baselinePath;
    private readonly GateModeChoice mode;
    private readonly List<string> written = [];

    public GateJob(CmdletContext context, GateOptions options)
    {
        this.context = context;
        var isDryRun = WhatIf.IsAsked(context.Cmdlet);
        publisher = PublisherBinder.Bind(context, options.Publishing);
        limits = ToleranceBinder.Bind(context, options.Tolerance);
        rules = [.. options.Rule.Select(rule => RuleParser.ParseAhead(rule ?? "").Text)];
        var reportPaths = options.Report.Select(context.Paths.Resolve);
        reports = [.. reportPaths.Select(path => new ReportFile(path, ReportFormats.ForFile(path)))];
        notes = [.. options.Note.OfType<string>()];
        historyPath = context.Paths.ResolveOptional(options.History);
        history = Path.Exists(historyPath) ? new HistoryFolder(historyPath, context.Warn).Read() : [];
        Against = options.Against is { } against ? ReadRef(against, options) : null;
        baselinePath = Against is null ? context.Paths.ResolveOptional(options.Baseline) ?? historyPath : null;

        mode = GateModeChoice.Make(options, publisher, mayAskHost: !isDryRun && baselinePath is not null, context.Warn);
        context.Verbose($"The mode is {mode.Mode}, by {mode.Source}.");
        if (Against is not null && IsRecording)
        {
            throw new PerfOpsException($"{mode.Source} asks for {mode.Mode}, but -Against stores no baseline.");
        }

        if ((baselinePath ?? Against) is null && (IsRecording || mode.IsFromParameter))
        {
            throw new PerfOpsException($"{mode.Source} asks for {mode.Mode}, which needs -Baseline or -History.");
        }

        Evaluator = new GateEvaluator(mode.Mode, rules, limits, ReadBaseline(options.FromHistory, isDryRun))
        {
            ModeSource = mode.IsFromParameter ? null : mode.Source,
            IsForced = options.Force,
        };
        if (!isDryRun)
        {
            EnsureFilesAreWritable();
        }
    }

    public GateEvaluator Evaluator { get; }

    /// <summary>The git ref to compare with; null when the gate goes by a stored baseline, or by rules alone.</summary>
    public string? Against { get; }

    /// <summary>The base of this job's pull request, if the gate has nothing else to compare with.</summary>
    public string? UnaskedBase => (baselinePath ?? Against) is null ? publisher.Host?.BaseBranch : null;

    /// <summary>Whether further runs could be of use: to record a baseline, or to compare with one.</summary>
    public bool MayRepeat => IsRecording || Evaluator.Baseline is { IsEmpty: false };

    private bool IsRecording => mode.Mode == GateMode.Dump;

    private bool BaselineIsHistory => baselinePath == historyPath || Directory.Exists(baselinePath);

    /// <summary>A line for each thing that follows the run, for a preview.</summary>
    public IEnumerable<string> DescribeConclusion()
    {
        if (baselinePath is not null)
        {
            yield return IsRecording ? $"Record: {baselinePath}" : $"Compare: {baselinePath}";
        }

        if (reports.Count > 0)
        {
            yield return $"Report: {string.Join(", ", reports.Select(report => report.Path))}";
        }

        if (publisher.Description.Length > 0)
        {
            yield return $"Publish: {publisher.Description}";
        }

        if (historyPath is not null)
        {
            yield return $"History: {historyPath}";
        }
    }

    /// <summary>Refuses, all at once, what this plan could not be judged by.</summary>
    /// <param name="measuresBaseline">Whether the test brings a baseline of its own.</param>
    public void Check(Plan plan, bool measuresBaseline = false)
    {
        var diagnostics = new DiagnosticBag();
        foreach (var rule in rules)
        {
            diagnostics.Attempt(() => ThresholdReader.ReadRule(rule, plan));
        }

        var misfits = ToleranceValidator.Problems(limits, plan.StatedSeries).ToList();
        if (!plan.AddsMetrics)
        {
            foreach (var metric in limits.Metrics ?? [])
            {
                diagnostics.Attempt(() => RuleParser.ParseMetric(metric, null));
            }

            misfits.AddRange(ToleranceValidator.UnknownMetrics(limits));
        }

        misfits.ForEach(misfit => diagnostics.Add(new PerfOpsException(misfit)));
        diagnostics.Attempt(() => limits.WithSensitivity(plan.RequiresSensitivity));
        diagnostics.Attempt(() => RefuseOtherScenarios(plan.Selection?.Identity));
        diagnostics.ThrowIfAny();

        if (!measuresBaseline)
        {
            RefuseSensitivityWithoutBaseline();
        }

        var hasRules =
            rules.Count > 0 || plan.Thresholds.Count > 0 || limits.Entries.Any(entry => entry.Rules.Count > 0);
        if (!hasRules && !measuresBaseline && baselinePath is null && plan.Profile is null)
        {
            throw new PerfOpsException(
                "The gate has nothing to judge by. Give -Against, -Rule, -Profile, -Baseline or -History, "
                    + "or thresholds in the plan."
            );
        }
    }

    public void RefuseSensitivityWithoutBaseline()
    {
        if (limits.RequiresSensitivity == true && baselinePath is null)
        {
            throw new PerfOpsException(
                "-RequireSensitivity is about a comparison. Give -Against, -Baseline or -History."
            );
        }
    }

    /// <summary>
    /// Records, reports and publishes. Each is tried whatever became of the others, and whatever the verdict.
    /// </summary>
    /// <param name="unsaved">Why results could not be saved to -OutFile.</param>
    /// <param name="alert">Null when there are no webhooks.</param>
    /// <returns>An error message for each thing that could not be written.</returns>
    public List<string> Conclude(IReadOnlyList<PerfResult> results, IEnumerable<string> unsaved, GateAlert? alert)
    {
        var diagnostics = new DiagnosticBag();
        var report = diagnostics.Try(() => Report.OfRecent(results, history)) ?? Report.Of(results, []);
        report = report with { Notes = [.. notes, .. report.Notes] };

        // A signal waits for the files. Nothing is said meanwhile, since after Ctrl+C that would end the cmdlet.
        using (new SignalGuard(_ => { }, context.Stopped))
        {
            WriteFiles(results, report, diagnostics);
        }

        written.ForEach(context.Verbose);
        List<string> errors = [.. unsaved, .. diagnostics.Errors];

        // Publishing comes last, since it waits for other hosts, and a job that is cancelled meanwhile must keep its
        // files.
        report = report with
        {
            Results = WithErrors(results, errors),
            Link = LinkToReport(),
        };
        var warnings = (publisher with { Webhooks = [] }).PublishAsync(report).GetAwaiter().GetResult();
        context.WarnAll([.. warnings, .. alert?.Send(report, context.Stopped) ?? []]);
        return errors;
    }

    // A file that is missing fails the gate, so what is published must not read as a pass.
    private static IReadOnlyList<PerfResult> WithErrors(IReadOnlyList<PerfResult> results, List<string> errors)
    {
        var reason = new CheckReason.NotWritten(string.Join(' ', errors));
        var check = new CheckRow(SeriesSummary.TotalName, "its files are written", CheckVerdict.Fail, reason);
        return errors.Count == 0 ? results : [results[0].With([check]), .. results.Skip(1)];
    }

    private string? LinkToReport() =>
        reports.OrderBy(file => file.Format is not HtmlReport).FirstOrDefault() is { } first
            ? new Uri(first.Path).AbsoluteUri
            : null;

    private static string ReadRef(Field against, GateOptions options) =>
        options is { Baseline: null, FromHistory: { Last: null, Branch: null } }
            ? GitRefBinder.Bind(against)
            : throw against.Error(
                "this measures its own baseline, so it does not go with -Baseline, -Last or -Branch."
            );

    private void RefuseOtherScenarios(string? only)
    {
        if (Evaluator.Baseline?.Result is { } stored && BaselineValidator.OtherScenarios(stored, only) is { } mismatch)
        {
            throw new PerfOpsException(mismatch);
        }

        if (IsRecording && !Evaluator.IsForced && baselinePath is not null)
        {
            BaselineBinder.RefuseReplacing(baselinePath, only);
        }
    }

    // A recording reads no baseline, so that it can replace one that is damaged.
    private Baseline? ReadBaseline(HistoryBaselineOptions options, bool isDryRun)
    {
        if (baselinePath is null || IsRecording)
        {
            return null;
        }

        var baseline = BaselineBinder.OfPath(
            context,
            baselinePath,
            options,
            baselinePath == historyPath ? history : null
        );
        if (baseline.IsEmpty && mode.Mode == GateMode.Check)
        {
            throw new PerfOpsException(
                $"There is no baseline in {baselinePath} to check against."
                    + $"{BaselineBinder.Suggest(baselinePath)} Record one with -Mode Dump."
            );
        }

        if (baseline.IsEmpty && !isDryRun)
        {
            context.Warn(baseline.Absence);
        }

        return baseline;
    }

    private void EnsureFilesAreWritable()
    {
        const string AnyFileName = "result.json";
        reports.ForEach(report => report.EnsureWritable());
        if (historyPath is not null)
        {
            AtomicFile.EnsureWritable(Path.Combine(historyPath, AnyFileName));
        }

        if (IsRecording && baselinePath is not null)
        {
            AtomicFile.EnsureWritable(BaselineIsHistory ? Path.Combine(baselinePath, AnyFileName) : baselinePath);
        }
    }

    // The reports come last, since they can be made again from the history.
    private void WriteFiles(IReadOnlyList<PerfResult> results, Report report, DiagnosticBag diagnostics)
    {
        var stamp = new HistoryStamp(context.Machine, TimeProvider.System, Force: true);
        RecordBaseline(results, stamp with { Pin = true }, diagnostics);
        if (historyPath is not null)
        {
            foreach (var result in results)
            {
                var stamped = stamp with { Pin = GateEvaluator.IsRecorded(result) };
                diagnostics.Attempt(() => AddToHistory(historyPath, stamped.Apply(result)));
            }
        }

        foreach (var file in reports)
        {
            diagnostics.Attempt(() => WriteReport(file, report));
        }
    }

    private void RecordBaseline(IReadOnlyList<PerfResult> results, HistoryStamp pin, DiagnosticBag diagnostics)
    {
        // A baseline that is the gate's own history is pinned when the results are added to that.
        if (!IsRecording || baselinePath is null || baselinePath == historyPath)
        {
            return;
        }

        if (!BaselineIsHistory && results.Count > 1)
        {
            var problem = $"{baselinePath} can hold one result, and there are {results.Count}. Use -History.";
            diagnostics.Add(new PerfOpsException(problem));
            return;
        }

        foreach (var result in results.Where(GateEvaluator.IsRecorded))
        {
            diagnostics.Attempt(() => RecordBaseline(baselinePath, result, pin));
        }
    }

    private void RecordBaseline(string path, PerfResult result, HistoryStamp pin)
    {
        if (BaselineIsHistory)
        {
            AddToHistory(path, pin.Apply(result));
            return;
        }

        AtomicFile.Write(path, ResultFile.WriteBaseline(result));
        written.Add($"Wrote the baseline {path}.");
    }

    private void WriteReport(ReportFile file, Report report)
    {
        try
        {
            file.Write(report);
        }
        catch (Exception error) when (error is not PerfOpsException)
        {
            // A fault in one format must cost neither the other files nor the verdict.
            throw new PerfOpsException($"Cannot write {file.Path}: {error.Message}", error);
        }

        written.Add($"Wrote the {file.Format.Name} report {file.Path}.");
    }

    private void AddToHistory(string path, PerfResult result)
    {
        new HistoryFolder(path).Add(result);
        written.Add($"Added '{result.Name}' to the history {path}.");
    }
}
