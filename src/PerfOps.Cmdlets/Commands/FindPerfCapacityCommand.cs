using System.Management.Automation;
using PerfOps.Base;
using PerfOps.Binding;
using PerfOps.Capacity;
using PerfOps.Execution;
using PerfOps.Plans;
using PerfOps.Plans.Readers;
using PerfOps.Results;

namespace PerfOps.Commands;

[Cmdlet(VerbsCommon.Find, "PerfCapacity", SupportsShouldProcess = true, DefaultParameterSetName = nameof(Path))]
[OutputType(typeof(PerfResult))]
public sealed class FindPerfCapacityCommand : OneTargetCmdlet
{
    [Parameter(Position = 1), ArgumentCompleter(typeof(ChoiceCompleter))]
    public string[]? Rule { get; set; }

    [Parameter, ArgumentCompleter(typeof(ChoiceCompleter))]
    public string? By { get; set; }

    [Parameter]
    public object? Start { get; set; }

    [Parameter]
    public object? Increment { get; set; }

    [Parameter]
    public object? Ceiling { get; set; }

    [Parameter]
    public object? StepDuration { get; set; }

    [Parameter]
    public SwitchParameter Force { get; set; }

    private protected override (string Preview, Func<RunServices, ITestRun> Create) Arrange(Plan plan)
    {
        if (plan.Scenarios.Count == 0)
        {
            throw new PerfOpsException("A search for a queue's capacity needs producers.");
        }

        var isRate = Arguments[nameof(By)]?.Choice("kind of load", ["Rate", "Users"]) != "Users";
        double? Level(string name) =>
            isRate
                ? Arguments[name]?.Number(0.001, LoadReader.MaxRate)
                : Arguments[name]?.Whole(1, LoadReader.MaxUsers);

        var strategy = CapacitySearchStrategy.Of(
            isRate ? LoadModel.Open : LoadModel.Closed,
            Level(nameof(Start)),
            Level(nameof(Increment)),
            Level(nameof(Ceiling))
        );
        var length = Arguments[nameof(StepDuration)]?.PositiveDuration() ?? TimeSpan.FromSeconds(5);
        var rules = (Rule ?? []).Select(text => new Threshold(ThresholdReader.ReadRule(text, plan)));
        plan = plan with
        {
            Thresholds = [.. plan.Thresholds, .. rules],
            Load = plan.Load with { Pacing = Arguments[nameof(Pacing)]?.Duration() ?? TimeSpan.Zero },
        };
        return (CapacityPreview.Describe(plan, strategy, length), services => new CapacityTest(
            plan,
            services,
            strategy,
            length
        ));
    }
}
