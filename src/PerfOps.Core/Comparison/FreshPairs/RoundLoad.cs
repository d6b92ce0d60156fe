using PerfOps.Comparison.Paired;
using PerfOps.Plans;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Comparison.FreshPairs;

/// <summary>
/// The load of one side's rounds. As a rule, one user takes every scenario in turn and does not think. So nothing
/// queues, a rare scenario gets as many samples as a common one, and both sides do the very same work.
/// </summary>
internal sealed class RoundLoad
{
    private static readonly TimeSpan ShortestTimedPass = TimeSpan.FromMilliseconds(100);

    private static readonly LoadShape OneUser = new(LoadModel.Closed, [new Stage(1, 1, Durations.MaxDuration)]);

    private readonly bool keepsLoad;

    public RoundLoad(Plan plan, bool keepsLoad, bool isBaseline)
    {
        this.keepsLoad = keepsLoad;
        Step Adapt(Step step) =>
            (step is GroupStep group ? group with { Steps = [.. group.Steps.Select(Adapt)] } : step) with
            {
                // A pause may be a wait that the service needs.
                ThinkTime = keepsLoad || step is PauseStep ? step.ThinkTime : default,

                // The steps after an endpoint that the baseline lacks can still be compared.
                OnFailure = isBaseline && step.OnFailure == OnFailure.Restart ? OnFailure.Continue : step.OnFailure,
            };

        // The candidate's safety stops end both sides. The baseline's would end them for every new endpoint.
        Plan = (keepsLoad ? plan : plan.Under(OneUser)) with
        {
            WarmUp = TimeSpan.Zero,
            Goal = null,
            Diagnosis = plan.Diagnosis with { IsVersion = true },
            Thresholds = isBaseline ? [] : plan.Thresholds,
            MaxFailures = isBaseline ? null : plan.MaxFailures,
        };
        Plan = Plan with
        {
            Scenarios =
            [
                .. Plan.Scenarios.Select(scenario =>
                    scenario with
                    {
                        Steps = [.. scenario.Steps.Select(Adapt)],
                        MaxFailures = isBaseline ? null : scenario.MaxFailures,
                        Weight = keepsLoad ? scenario.Weight : 1,
                    }
                ),
            ],
        };
        Workload = Fingerprints.OfWorkload(Plan with { Load = Plan.Load.AtPeak(TimeSpan.Zero) }) with
        {
            Description = Describe(Plan, keepsLoad),
        };
    }

    /// <summary>The plan for the side's sessions.</summary>
    public Plan Plan { get; }

    public Workload Workload { get; }

    public static string Describe(Plan plan, bool keepsLoad) =>
        $"{(keepsLoad ? plan.DescribePeaks() : "one iteration at a time")}, in turns with the baseline";

    /// <param name="passes">How many turns each scenario gets, at the least.</param>
    /// <param name="includes">Chooses the scenarios by name.</param>
    public IEnumerable<(LoadShape Load, IReadOnlyList<Scenario> Scenarios)> Of(int passes, Func<string, bool> includes)
    {
        foreach (var (load, all) in Plan.Groups)
        {
            if (all.Where(scenario => includes(scenario.Name)).ToList() is [_, ..] scenarios)
            {
                var shape = keepsLoad
                    ? load.AtPeak(passes * Durations.Max(ShortestTimedPass, LoadVariant.ShortestRoundOf(Plan)))
                    : load with
                    {
                        Iterations = passes * scenarios.Count,
                    };
                yield return (shape, scenarios);
            }
        }
    }
}
