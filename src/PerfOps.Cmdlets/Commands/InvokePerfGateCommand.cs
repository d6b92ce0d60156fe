using System.Diagnostics.CodeAnalysis;
using System.Management.Automation;
using PerfOps.Base;
using PerfOps.Binding.Options;
using PerfOps.Comparison.FreshPairs;
using PerfOps.Execution;
using PerfOps.Gates;
using PerfOps.Jobs;
using PerfOps.Parameters;
using PerfOps.Plans;
using PerfOps.Plans.Readers;
using PerfOps.Results;
using PerfOps.Runtime;

namespace PerfOps.Commands;

/// <summary>A whole CI step: it measures, judges, records, reports, publishes, and sets the exit code.</summary>
[Cmdlet(VerbsLifecycle.Invoke, "PerfGate", SupportsShouldProcess = true, DefaultParameterSetName = nameof(Path))]
[OutputType(typeof(PerfResult))]
[Takes<PlanOptions>("Config")]
[Takes<LoadOptions>]
[Takes<TestOptions>]
[Takes<GateOptions>]
[Takes<ToleranceOptions>]
[Takes<HistoryBaselineOptions>]
[Takes<PublishOptions>]
public sealed partial class InvokePerfGateCommand : SingleTargetCmdlet
{
    private readonly List<PerfResult> results = [];
    private readonly List<string> unsaved = [];
    private readonly int skippedRunsBefore = WhatIf.SkippedRuns;
    private GateJob gate = null!;
    private GateAlert? alert;
    private bool hasPassed;

    [Parameter, WholeNumber<int>(1, PlanLimits.MaxRepeat)]
    public int? MaxRepeat { get; set; }

    [Parameter, Duration]
    public TimeSpan? MaxDuration { get; set; }

    [Parameter]
    public SwitchParameter Strict { get; set; }

    [Parameter, PlanData(typeof(string[]))]
    public string[]? Command { get; set; }

    [Parameter, SupportsWildcards]
    public string? ResultPath { get; set; }

    private protected override bool StopsAtAnyError => true;

    private protected override void Prepare()
    {
        ProcessExitCode.NoteGate(null);
        alert = GateAlert.For(Context);
        gate = new GateJob(Context, Context.Read<GateOptions>() with { Force = Force });
    }

    private protected override void Run()
    {
        if (Command is not null || ResultPath is not null)
        {
            RunCommand();
        }
        else if (gate.Against is { } against)
        {
            RunAgainst(against);
        }
        else
        {
            RunPlan();
        }
    }

    private protected override void Finish()
    {
        base.Finish();
        if (results.Count == 0 && WhatIf.SkippedRuns > skippedRunsBefore)
        {
            hasPassed = true;
            return;
        }

        var writeErrors = results.Count == 0 ? [] : gate.Conclude(results, unsaved, alert);
        if (GateDecision.FindFailure(results, Strict) is { } failure)
        {
            var message = string.Join('\n', [failure.Message, .. writeErrors]);
            Fail(EndScript(message, $"PerfOps.{failure.Kind}", ErrorCategory.InvalidResult, failure.Result));
        }

        if (writeErrors.Count > 0)
        {
            Fail(EndScript(string.Join('\n', writeErrors), "PerfOps.InvalidInput", ErrorCategory.InvalidData));
        }

        hasPassed = true;
        results.FindAll(result => result.Verdict == Verdict.Warn).ForEach(Context.Warnings.WritePassedWithWarning);
        WriteObject(results, enumerateCollection: true);
    }

    private protected override void Release()
    {
        if (!hasPassed)
        {
            alert?.SendFailure(
                Context.Stopped.IsCancellationRequested ? SignalGuard.Cancelled : "Its pipeline ended early."
            );
            SwallowedFailure.Guard(this);
        }

        alert?.Dispose();
    }

    private protected override void OnFailing(RuntimeException error)
    {
        ProcessExitCode.NoteGate(error.ErrorRecord.FullyQualifiedErrorId);

        // An argument may have been refused before the gate was prepared.
        alert ??= GateAlert.For(Context);
        Context.WarnAll(alert?.SendFailure(error.Message) ?? []);
    }

    private void RunPlan()
    {
        // A gate's -Force is about its baseline, and never allows consuming other people's messages.
        var judgedBy = gate.Evaluator.Rules.Concat(gate.Evaluator.Limits.Texts);
        var job = PlanJob.Read(Context, ReadPlanOptions() with { JudgedBy = [.. judgedBy] }, force: false);
        var plan = job.Plan;

        // A stress, spike or soak test is about its own load, which a comparison would replace.
        if (plan is { Service: not null, Goal: null } && gate.UnaskedBase is { } branch)
        {
            RunAgainst(branch);
            return;
        }

        if (MaxDuration is not null)
        {
            throw new PerfOpsException("-MaxDuration limits the pairs of -Against. To limit a run, give -Duration.");
        }

        gate.Check(plan);
        var allowance = RepeatAllowance.Of(plan, MaxRepeat);
        var measurement = new Measurement(Context, plan.Name, OutFile);
        if (!measurement.Confirm(job.Describe(Preview(plan, allowance))))
        {
            return;
        }

        if (plan.Service is not null && gate.Evaluator is { Baseline: null, Mode: not GateMode.Dump })
        {
            measurement.Progress.Announce("Only the rules are judged. To compare with a branch too, give -Against.");
        }

        var repeats = new GateRepeats(
            gate.Evaluator,
            allowance,
            plan.Repeat,
            TimeProvider.System,
            measurement.Progress.Announce
        );
        PlanTest CreateRunner(RunServices services) =>
            new(plan, services) { Repeats = gate.MayRepeat ? repeats : null };
        Keep(
            job.Run(
                measurement,
                CreateRunner,
                result => AsStrictAsAsked(repeats.Judge(result)),
                gate.Evaluator.ApplyRules
            ),
            measurement
        );
    }

    private void RunAgainst(string against)
    {
        if (RequestLog is not null)
        {
            throw new PerfOpsException(
                $"-RequestLog is for one target, and this gate compares two versions against {against}."
            );
        }

        var options = new FreshPairsOptions(gate.Evaluator.Limits)
        {
            Rules = gate.Evaluator.Rules,
            MaxDuration = MaxDuration ?? FreshPairsOptions.DefaultMaxDuration,
            MaxPairs = MaxRepeat ?? int.MaxValue,
        };
        var job = new VersionsJob(Context, ReadPlanOptions(), options, force: false);
        gate.Check(job.Plan, measuresBaseline: true);
        var measurement = new Measurement(Context, job.Plan.Name, OutFile);
        if (measurement.Confirm(string.Join("\n  ", gate.DescribeConclusion().Prepend(job.DescribeAgainst(against)))))
        {
            Keep(gate.Evaluator.InMode(job.RunAgainst(against, measurement)), measurement);
        }
    }

    private void RunCommand()
    {
        string[] aboutHosts =
        [
            nameof(Session),
            nameof(Broker),
            nameof(BrokerOption),
            nameof(Cluster),
            nameof(Agents),
            nameof(AgentTimeout),
            nameof(Placement),
        ];
        var describesLoad =
            ReadPlanOptions().FirstGivenExcept(nameof(Name)) is not null
            || (Sink ?? Tag ?? Config ?? RequestLog ?? gate.Against ?? MaxDuration ?? (object?)Dashboard) is not null
            || Array.Exists(aboutHosts, Context.IsBound);
        if (Context.Data(nameof(Command)) is not { } command || describesLoad)
        {
            throw new PerfOpsException(
                "Give -Command and -ResultPath together, and with them nothing that describes a load of PerfOps' own."
            );
        }

        if (MaxRepeat > 1)
        {
            throw new PerfOpsException("-MaxRepeat repeats a load of PerfOps' own. A -Command runs once.");
        }

        if (ResultPath is null)
        {
            throw new PerfOpsException("-Command needs -ResultPath: the report file that it writes.");
        }

        gate.RefuseSensitivityWithoutBaseline();
        var runner = new ExternalCommandRunner(Context, Name ?? "suite", command, ResultPath);
        var measurement = new Measurement(Context, runner.Name, OutFile);
        var preview = gate.DescribeConclusion().Prepend($"Run the command, and read {ResultPath}.");
        if (measurement.Confirm(string.Join("\n  ", preview)))
        {
            Keep(gate.Evaluator.Judge(measurement.Save(runner.Run())), measurement);
        }
    }

    private PerfResult AsStrictAsAsked(PerfResult judged) => Strict ? judged.Strictly() : judged;

    private string Preview(Plan plan, RepeatAllowance allowance)
    {
        List<string> lines = [PlanPreview.Describe(plan)];
        if (gate.MayRepeat && allowance.MaxRuns > plan.Repeat)
        {
            var runs = $"{allowance.MaxRuns} runs in all, each with the load above";
            var isRecording = gate.Evaluator.Mode == GateMode.Dump;
            var orBlind =
                gate.Evaluator.Limits.RequiresSensitivity ?? plan.RequiresSensitivity ? " or cannot see its limit" : "";
            lines.Add(isRecording ? $"Repeat: {runs}" : $"Repeat: up to {runs}, if the comparison is open{orBlind}");
        }

        lines.AddRange(gate.DescribeConclusion());
        return string.Join("\n  ", lines);
    }

    /// <summary>
    /// Saves a judged result over the one that was measured, and holds it for the end of the pipeline.
    /// </summary>
    private void Keep(PerfResult judged, Measurement measurement)
    {
        results.Add(measurement.Writer.Save(AsStrictAsAsked(judged)));
        Context.WarnAll(judged.Warnings);
        if (measurement.Writer.OutFileFailure is { } failure)
        {
            unsaved.Add(failure.Message);
        }
    }

    /// <summary>Hands the results on, so that the caller has them, and then ends the script.</summary>
    [DoesNotReturn]
    private void Fail(RuntimeException failure)
    {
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
}
