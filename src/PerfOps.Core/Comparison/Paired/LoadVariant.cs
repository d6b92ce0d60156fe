using PerfOps.Diagnosis.Sessions;
using PerfOps.Engine;
using PerfOps.Engine.Timing;
using PerfOps.Engine.Users;
using PerfOps.Execution;
using PerfOps.Plans;
using PerfOps.Results;

namespace PerfOps.Comparison.Paired;

/// <summary>A plan as one side of a comparison, with a session for each run. A round holds the plan's peak.</summary>
/// <param name="seed">That of its first run, and the same for both sides.</param>
internal sealed class LoadVariant(Plan plan, RunServices services, long seed, StopSignal stop) : IVariant
{
    private readonly FeedPositions feeds = new();
    private RunSession? session;
    private int finishedRuns;

    public TimeSpan MinRoundDuration => ShortestRoundOf(plan);

    private RunSession Session =>
        session ??= new RunSession(
            finishedRuns == 0 ? plan : plan with { Diagnosis = new() },
            services,
            feeds,
            seed + finishedRuns,
            stop
        )
        {
            WarmUpShape = (load, length) => load.AtPeak(length),
        };

    private Workload Workload =>
        field ??= Fingerprints.OfWorkload(plan with { Load = plan.Load.AtPeak(TimeSpan.Zero) }) with
        {
            Description = $"{plan.DescribePeaks()}, in rounds beside a baseline",
        };

    // Every round starts its users afresh, so a round shorter than their pauses would send more than was asked for.
    public static TimeSpan ShortestRoundOf(Plan plan) =>
        plan.Groups.Max(group =>
            group.Load.Model == LoadModel.Open
                ? TimeSpan.FromSeconds(group.Scenarios.Count / group.Load.Peak)
                : group
                    .Scenarios.Select(scenario =>
                        scenario.Steps.Flatten().Aggregate(TimeSpan.Zero, (sum, step) => sum + step.ThinkTime.Max)
                    )
                    .Append(group.Load.Pacing)
                    .Max()
        );

    public Task<SetupFailure?> StartAsync() => Session.OpenAsync();

    public async Task<Run> RoundAsync(TimeSpan length, long seed, bool isWarmUp) =>
        isWarmUp
            ? await Session.RunUntimedAsync("first round", plan.GroupsWith(load => load.AtPeak(length)), seed)
            : AsRounds(await Session.MeasureRoundAsync(plan.GroupsWith(load => load.AtPeak(length)), seed));

    public async Task<Run> ConcludeAsync(Run sum) => AsRounds(await Session.FinishRoundsAsync(sum));

    public async Task<Run> ExplainAsync(Run run)
    {
        if (Session.BeginExplanation(run) is { } explanation)
        {
            await Explanation.RunAsync([explanation], plan.Diagnosis.Profiles);
        }

        return Session.WithWork(run);
    }

    public async Task<List<string>> FinishAsync()
    {
        using var closing = Session;
        session = null;
        finishedRuns++;
        return await closing.CloseAsync();
    }

    // A steady load is no stress test, whatever the plan's own load sets out to do.
    private Run AsRounds(Run run) => run with { Workload = Workload, IsStressTest = null };
}
