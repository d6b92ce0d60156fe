using PerfOps.Comparison.Tolerances;
using PerfOps.Diagnosis.Sessions;
using PerfOps.Engine.Timing;
using PerfOps.Engine.Users;
using PerfOps.Execution;
using PerfOps.Monitoring.Live;
using PerfOps.Plans;
using PerfOps.Results;
using PerfOps.Thresholds;

namespace PerfOps.Comparison.FreshPairs;

/// <summary>
/// Compares two built versions of a service. All requests to a process share its luck, so the unit of evidence is a
/// fresh pair of processes, and pairs are started until they settle the verdict or the time is spent.
/// </summary>
internal sealed class FreshPairsTest(ServiceVersion baseline, ServiceVersion candidate, FreshPairsOptions options)
    : ITest
{
    private readonly StopSignal stop = new();
    private readonly FreshPairsJudge judge = new(options);
    private readonly RoundLoad baselineLoad = new(baseline.Plan, options.KeepsLoad, isBaseline: true);
    private readonly RoundLoad candidateLoad = new(candidate.Plan, options.KeepsLoad, isBaseline: false);
    private readonly FeedPositions baselineFeeds = new();
    private readonly FeedPositions candidateFeeds = new();
    private readonly long seed = candidate.Plan.Seed ?? Random.Shared.Next();
    private readonly List<string> warnings = [];
    private (double, double)? calmPace;
    private volatile Run[] runs = [];
    private volatile RunProgress progress = new("starting");

    public RunProgress Progress => progress;

    /// <summary>Whether the test ended because the baseline never came up.</summary>
    public bool HasBaselineFailedToStart { get; private set; }

    private Plan Plan => candidate.Plan;

    private IScheduler Scheduler => candidate.Services.Scheduler;

    public PerfResult? Checkpoint() =>
        runs is [.. var earlier, var last]
            ? new(Plan.Name, [.. earlier, last with { AbortReason = PerfResult.CheckpointReason }])
            : null;

    public void Stop(string reason) => stop.Abort(reason);

    public async Task<PerfResult> RunAsync(Action<PerfResult> beforeTearDown)
    {
        var clock = new RunClock(Scheduler.Time);
        while (await RunPairAsync(clock, () => beforeTearDown(Judge())))
        {
            // Each pair says whether another is needed, since the last is explained while it still runs.
        }

        return Judge();
    }

    public void Dispose() => stop.Dispose();

    private static Run Stored(Run candidate, int index) =>
        // A rule on a count then holds for each pair, and cannot be broken by adding pairs.
        candidate with
        {
            IsExtra = index > 0 ? true : null,
            Warnings = [],
        };

    private static async Task ExplainAsync(PairSide before, PairSide after, MeasuredPair measured, bool profiles)
    {
        if (
            before.BeginExplanation(measured.Baseline) is { } older
            && after.BeginExplanation(measured.Candidate) is { } newer
        )
        {
            await Explanation.RunAsync([older, newer], profiles);
        }
    }

    private bool NeedsAnotherPair(RunClock clock) =>
        stop.Reason is null
        && !IsCandidateDown()
        && !judge.IsSettled()
        && runs.Length < options.MaxPairs
        && clock.Now * (runs.Length + 1) / runs.Length <= options.MaxDuration;

    /// <returns>Whether another pair is needed.</returns>
    private async Task<bool> RunPairAsync(RunClock clock, Action beforeTearDownOfStopped)
    {
        var index = runs.Length;
        void Show(string phase) =>
            progress = new RunProgress($"pair {index + 1}", phase, Math.Min(1, clock.Now / options.MaxDuration));

        using var before = new PairSide("baseline", baseline, baselineLoad, baselineFeeds, seed + index, stop);
        using var after = new PairSide("candidate", candidate, candidateLoad, candidateFeeds, seed + index, stop);
        var pair = new ProcessPair(before, after, Plan, stop, Scheduler, new SeededRandom(seed, stream: index))
        {
            CalmPace = calmPace,
        };
        MeasuredPair measured;
        bool needsAnother;
        try
        {
            // The process that starts first may get the better memory or the warmer caches.
            Show("starting");
            await (index % 2 == 0 ? after : before).OpenAsync();
            await (index % 2 == 0 ? before : after).OpenAsync();
            HasBaselineFailedToStart = index == 0 && before.HasFailedToStart;

            Show("warming up");
            await pair.WarmUpAsync();

            Show("measuring");
            measured = await pair.MeasureAsync(options.PairDuration);
            calmPace = pair.CalmPace;

            runs = [.. runs, Stored(measured.Candidate, index)];
            warnings.AddRange(measured.Candidate.Warnings.Where(_ => index == 0));
            if (stop.Reason is not null)
            {
                beforeTearDownOfStopped();
                return false;
            }

            // What a process allocates is its own luck too, so that metric needs every pair.
            var explainsEach =
                Plan.Diagnosis.NamesAllocation && options.Tolerance.Texts.Any(WorkMetrics.NamesAllocation);
            if (explainsEach)
            {
                Show("explaining");
                await ExplainAsync(before, after, measured, profiles: true);
            }

            judge.Add(
                measured with
                {
                    Baseline = before.WithWork(measured.Baseline),
                    Candidate = after.WithWork(measured.Candidate),
                }
            );
            needsAnother = NeedsAnotherPair(clock);
            if (!needsAnother && !explainsEach && options.Explains && !IsCandidateDown())
            {
                Show("explaining");
                await ExplainAsync(before, after, measured, profiles: Plan.Diagnosis.Profiles || judge.HasRegression());
            }
        }
        finally
        {
            Show("stopping");
            warnings.AddRange((await Task.WhenAll(before.CloseAsync(), after.CloseAsync())).SelectMany(own => own));
        }

        var explained = after.WithWork(measured.Candidate with { Warnings = [] });
        judge.AmendLast(before.WithWork(measured.Baseline), explained);
        runs = [.. runs[..^1], Stored(explained, index) with { AbortReason = stop.Reason }];
        warnings.AddRange(explained.Warnings);
        return needsAnother && stop.Reason is null;
    }

    // A rule that fails a series for its errors takes the place of the outage among the findings.
    private bool IsCandidateDown()
    {
        var judged = JudgeByRules();
        return judged.Outages.Any()
            || judged.Checks.Any(check =>
                check is { LimitsErrors: true, Severity: Verdict.Fail } && judged.WithoutFindings().Outages.Any()
            );
    }

    private PerfResult JudgeByRules()
    {
        // A profile with a goal has limits on the course of its own load, which does not run.
        var result = new PerfResult(Plan.Name, runs, Plan.Goal is null ? Plan.Profile?.Limits : null);
        result = RuleEvaluator.ApplyLeniently(result, [.. Plan.Rules, .. options.Rules]);
        return ProfileLimitEvaluator.Apply(ToleranceValidator.ApplyRules(result, options.Tolerance));
    }

    private PerfResult Judge() => judge.Conclude(JudgeByRules()).With([], warnings: [.. Plan.Warnings, .. warnings]);
}
