using System.Management.Automation;
using PerfOps.Base;
using PerfOps.Binding;
using PerfOps.Execution;
using PerfOps.GateJobs;
using PerfOps.Gates;
using PerfOps.Plans;
using PerfOps.Results;
using PerfOps.Runtime;

namespace PerfOps.Commands;

[Cmdlet(VerbsLifecycle.Invoke, "PerfGate", SupportsShouldProcess = true, DefaultParameterSetName = nameof(Path))]
[OutputType(typeof(PerfResult))]
public sealed class InvokePerfGateCommand : ScenarioCmdlet
{
    private readonly List<PerfResult> results = [];
    private readonly int skippedBefore = WhatIf.SkippedRuns;
    private GateJob? job;
    private GateRepeats? repeats;
    private int? maxRepeat;
    private bool hasPassed;

    [Parameter(Position = 1), ArgumentCompleter(typeof(ChoiceCompleter))]
    public string[]? Rule { get; set; }

    [Parameter, ArgumentCompleter(typeof(ChoiceCompleter))]
    public string? Mode { get; set; }

    [Parameter]
    public string? DumpLabel { get; set; }

    [Parameter]
    public string? Baseline { get; set; }

    [Parameter]
    public string? History { get; set; }

    [Parameter]
    public string? Branch { get; set; }

    [Parameter]
    public object? Last { get; set; }

    [Parameter]
    public object? MaxRepeat { get; set; }

    [Parameter]
    public string? Tolerance { get; set; }

    [Parameter, ArgumentCompleter(typeof(ChoiceCompleter))]
    public string[]? Metric { get; set; }

    [Parameter]
    public object? MaxRegressionPercent { get; set; }

    [Parameter]
    public object? Floor { get; set; }

    [Parameter]
    public SwitchParameter Advisory { get; set; }

    [Parameter]
    public SwitchParameter Strict { get; set; }

    [Parameter]
    public SwitchParameter Force { get; set; }

    [Parameter]
    public string[]? Report { get; set; }

    [Parameter]
    public object? Slack { get; set; }

    [Parameter]
    public object? Teams { get; set; }

    [Parameter]
    public object? Webhook { get; set; }

    [Parameter, ArgumentCompleter(typeof(ChoiceCompleter))]
    public string? NotifyOn { get; set; }

    [Parameter]
    public SwitchParameter NoComment { get; set; }

    [Parameter]
    public string? CommentKey { get; set; }

    [Parameter]
    public object? Command { get; set; }

    [Parameter, SupportsWildcards]
    public string? ResultPath { get; set; }

    // Here -Force is about the baseline.
    private protected override bool AllowConsumeExisting => false;

    private protected override void Prepare()
    {
        ProcessExitCode.NoteGate(null);
        maxRepeat = (int?)Arguments[nameof(MaxRepeat)]?.Whole(1, 1000);
        job = new GateJob(Arguments, PublisherBinder.Bind(this, null, Stopped), WhatIf.IsAsked(this), text =>
            Warn(text)
        );
    }

    private protected override void Run()
    {
        if (Command is null && ResultPath is null)
        {
            base.Run();
            return;
        }

        if (
            Command is null
            || Arguments.FirstLoadParameter("Name") is not null
            || Sink is not null
            || Config is not null
        )
        {
            throw new PerfOpsException(
                "Give -Command and -ResultPath together, and with them nothing that describes a load of PerfOps' own."
            );
        }

        if (maxRepeat > 1)
        {
            throw new PerfOpsException("-MaxRepeat repeats a load of PerfOps' own. A -Command runs once.");
        }

        var suite = new ExternalCommandRunner(this);
        Measure(
            suite.Name,
            string.Join("\n  ", job!.Steps.Prepend($"Run the command, and read {suite.Pattern}.")),
            (_, writer) => writer.Save(suite.Run())
        );
    }

    private protected override (string Preview, Func<RunServices, ITestRun> Create) Arrange(Plan plan)
    {
        job!.Check(plan);
        var allowance = RepeatAllowance.Of(plan, maxRepeat);
        List<string> preview = [PlanPreview.Describe(plan), .. job.Steps];
        if (job.MayRepeat && allowance.MaxRuns > plan.Repeat)
        {
            preview.Insert(
                1,
                job.Judge.Mode == GateMode.Dump
                    ? $"Repeat: {allowance.MaxRuns} runs in all, each with the load above"
                    : $"Repeat: up to {allowance.MaxRuns} runs in all, each with the load above, if the comparison is open"
            );
        }

        ITestRun Create(RunServices services)
        {
            repeats = new GateRepeats(job.Judge, allowance, plan.Repeat, services.Scheduler.Time, services.Announce);
            return new PlanRunner(plan, services) { Repeats = job.MayRepeat ? repeats : null };
        }

        return (string.Join("\n  ", preview), Create);
    }

    private protected override void Deliver(PerfResult result, ResultWriter writer)
    {
        results.Add(writer.Save(repeats?.Judge(result) ?? job!.Judge.Judge(result)));
        Warn(results[^1].Warnings);
    }

    private protected override void Finish()
    {
        base.Finish();
        if (results.Count == 0 && WhatIf.SkippedRuns > skippedBefore)
        {
            hasPassed = true;
            return;
        }

        var problems = results.Count == 0 ? [] : job!.Conclude(results, text => Warn(text));
        var refusal = GateDecision.FindFailure(results, Strict);
        if (refusal is null && problems.Count == 0)
        {
            hasPassed = true;
            Warn(results.Where(result => result.Verdict == Verdict.Warn).Select(GateDecision.PassedWithWarning));
            WriteObject(results, enumerateCollection: true);
            return;
        }

        Warn(refusal is null ? [] : problems);
        var failure = refusal is null
            ? EndScript(string.Join('\n', problems), "PerfOps.InvalidInput", ErrorCategory.InvalidData)
            : EndScript(refusal.Message, $"PerfOps.{refusal.Kind}", ErrorCategory.InvalidResult, refusal.Result);
        try
        {
            WriteObject(results, enumerateCollection: true);
        }
        catch (Exception error) when (error is FlowControlException or PipelineStoppedException)
        {
            OnFailing(failure);
            SwallowedFailure.AfterPipelineStopped(failure);
            throw;
        }

        throw failure;
    }

    private protected override void Release()
    {
        if (!hasPassed)
        {
            SwallowedFailure.Guard(this);
        }
    }

    private protected override void OnFailing(RuntimeException error) =>
        ProcessExitCode.NoteGate(error.ErrorRecord.FullyQualifiedErrorId);
}
