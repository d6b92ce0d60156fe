using System.Management.Automation;
using PerfOps.Base;
using PerfOps.Binding;
using PerfOps.Binding.Options;
using PerfOps.Comparison.FreshPairs;
using PerfOps.Comparison.Paired;
using PerfOps.Comparison.Tolerances;
using PerfOps.Jobs;
using PerfOps.Parameters;
using PerfOps.Parsing;
using PerfOps.Plans;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Commands;

/// <summary>Runs a baseline and a candidate in alternating rounds, and judges the difference.</summary>
[Cmdlet(VerbsLifecycle.Invoke, "PerfComparison", SupportsShouldProcess = true, DefaultParameterSetName = nameof(Path))]
[OutputType(typeof(PerfResult))]
[Takes<LoadOptions>("Rate", "Users")]
[Takes<TestOptions>("Explain")]
[Takes<ToleranceOptions>]
[Takes<GateOptions>("Against")]
public sealed partial class InvokePerfComparisonCommand : LoadCmdlet
{
    private static readonly TimeSpan DefaultMaxDuration = TimeSpan.FromMinutes(1);

    [Parameter]
    public string? BaselineUri { get; set; }

    [Parameter]
    public string? CandidateUri { get; set; }

    [Parameter]
    public object? Baseline { get; set; }

    [Parameter]
    public object? Candidate { get; set; }

    [Parameter, Duration]
    public TimeSpan? MaxDuration { get; set; }

    [Parameter]
    public SwitchParameter Concurrent { get; set; }

    private protected override void Run()
    {
        var limits = ToleranceBinder.Bind(Context, Context.Read<ToleranceOptions>());
        if (Context.Data(nameof(Against)) is { } against)
        {
            RunAgainst(against, limits);
            return;
        }

        var maxDuration = MaxDuration ?? DefaultMaxDuration;
        using var job = new ComparisonJob(
            Context,
            new PairedComparisonOptions("comparison", limits, maxDuration, Concurrent, Rules: [])
        );
        switch (BaselineUri, CandidateUri, Context.Data(nameof(Baseline)), Context.Data(nameof(Candidate)))
        {
            case ({ Length: > 0 }, { Length: > 0 }, null, null):
                job.UsePlans(ReadPlan(nameof(BaselineUri), limits), ReadPlan(nameof(CandidateUri), limits));
                break;
            case (null, null, { } baseline, { } candidate):
                job.UseBenchmarks(baseline, candidate, ReadPlanOptions());
                break;
            default:
                throw new PerfOpsException(
                    "Give -Against with a git ref, or -BaselineUri and -CandidateUri, "
                        + "or else -Baseline and -Candidate as script blocks or commands."
                );
        }

        var how = Concurrent ? "at the same moment" : "in turns";
        var measurement = new Measurement(Context, job.Name, OutFile);
        if (measurement.Confirm($"Compare {job.Description} {how}, for at most {Durations.Format(maxDuration)}."))
        {
            WriteObject(job.Run(measurement));
            measurement.ThrowIfNotSaved();
        }
    }

    private void RunAgainst(Field against, Tolerance limits)
    {
        string[] ofOtherSides =
        [
            nameof(BaselineUri),
            nameof(CandidateUri),
            nameof(Baseline),
            nameof(Candidate),
            nameof(Concurrent),
        ];
        if (Array.Find(ofOtherSides, Context.IsBound) is { } other)
        {
            throw against.Error($"this starts both sides and has them take turns, so it does not go with -{other}.");
        }

        var name = GitRefBinder.Bind(against);
        var options = new FreshPairsOptions(limits)
        {
            MaxDuration = MaxDuration ?? FreshPairsOptions.DefaultMaxDuration,
        };
        var job = new VersionsJob(Context, ReadPlanOptions(), options, Force);
        var measurement = new Measurement(Context, job.Plan.Name, OutFile);
        if (measurement.Confirm(job.DescribeAgainst(name)))
        {
            WriteObject(job.RunAgainst(name, measurement));
            measurement.ThrowIfNotSaved();
        }
    }

    /// <param name="baseUriParameter">The parameter that holds this side's base URL.</param>
    private Plan ReadPlan(string baseUriParameter, Tolerance limits)
    {
        var options = ReadPlanOptions() with { BaseUri = Context.Data(baseUriParameter), JudgedBy = limits.Texts };
        var plan = PlanJob.Read(Context, options, Force).Plan;

        // With no load stated, the gentle default of one request a second would take minutes to decide anything.
        var hasDefaultLoad = plan.Profile is null && plan.Load.Stages == Profile.Smoke.Load.Stages;
        return hasDefaultLoad ? plan with { Load = plan.Load with { Pacing = Pacing ?? TimeSpan.Zero } } : plan;
    }
}
