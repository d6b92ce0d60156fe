using System.Management.Automation;
using PerfOps.Base;
using PerfOps.Capacity;
using PerfOps.Jobs;
using PerfOps.Parameters;
using PerfOps.Plans;
using PerfOps.Plans.Readers;
using PerfOps.Results;
using PerfOps.Thresholds;

namespace PerfOps.Commands;

/// <summary>Searches for the highest rate, or number of users, at which the rules still hold.</summary>
[Cmdlet(VerbsCommon.Find, "PerfCapacity", SupportsShouldProcess = true, DefaultParameterSetName = nameof(Path))]
[OutputType(typeof(PerfResult))]
public sealed class FindPerfCapacityCommand : SingleTargetCmdlet
{
    private static readonly TimeSpan DefaultStepDuration = TimeSpan.FromSeconds(5);

    [Parameter(Position = 1), ArgumentCompleter(typeof(ChoiceCompleter))]
    public string[]? Rule { get; set; }

    [Parameter, ArgumentCompleter(typeof(ChoiceCompleter))]
    public string? By { get; set; }

    [Parameter, Number(PlanLimits.MinRate, PlanLimits.MaxRate)]
    public double? Start { get; set; }

    [Parameter, Number(PlanLimits.MinRate, PlanLimits.MaxRate)]
    public double? Increment { get; set; }

    [Parameter, Number(PlanLimits.MinRate, PlanLimits.MaxRate)]
    public double? Ceiling { get; set; }

    [Parameter, Duration]
    public TimeSpan? StepDuration { get; set; }

    private protected override void Run()
    {
        var job = PlanJob.Read(Context, ReadPlanOptions(), Force);
        var plan = WithRulesAndPacing(job.Plan);
        var strategy = BindStrategy();
        var trialLength = StepDuration ?? DefaultStepDuration;
        var measurement = new Measurement(Context, plan.Name, OutFile);
        if (measurement.Confirm(job.Describe(CapacityPreview.Describe(plan, strategy, trialLength))))
        {
            WriteObject(
                job.Run(
                    measurement,
                    services => new CapacityTest(plan, services, strategy, trialLength),
                    applyRules: soFar => RuleEvaluator.ApplyLeniently(soFar, CapacitySearch.RulesOf(plan))
                )
            );
            measurement.ThrowIfNotSaved();
        }
    }

    private Plan WithRulesAndPacing(Plan plan)
    {
        if (plan.Scenarios.Count == 0)
        {
            throw new PerfOpsException("A search for a queue's capacity needs producers.");
        }

        Plans.Threshold.RefuseBackOff(plan.Thresholds, "a search for capacity sets the load itself");
        Context.WarnAll([ReplacedLoad.Warning(plan, "A search for capacity")]);
        var rules = (Rule ?? []).Select(text => new Threshold(ThresholdReader.ReadRule(text, plan)));
        return plan with
        {
            Thresholds = [.. plan.Thresholds, .. rules],
            Load = plan.Load with { Pacing = Pacing ?? TimeSpan.Zero },
        };
    }

    private CapacitySearchStrategy BindStrategy()
    {
        if (Context.Data(nameof(By))?.Choice("kind of load", ["Rate", "Users"]) != "Users")
        {
            return CapacitySearchStrategy.Of(LoadModel.Open, Start, Increment, Ceiling);
        }

        // Users are whole numbers, in a narrower range than rates.
        long? Users(string parameter) => Context.Data(parameter)?.Whole(1, PlanLimits.MaxUsers);

        return CapacitySearchStrategy.Of(
            LoadModel.Closed,
            Users(nameof(Start)),
            Users(nameof(Increment)),
            Users(nameof(Ceiling))
        );
    }
}
