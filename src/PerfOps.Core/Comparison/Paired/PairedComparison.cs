using PerfOps.Engine.Timing;
using PerfOps.Execution;
using PerfOps.Monitoring.Live;
using PerfOps.Results;
using PerfOps.Text;
using PerfOps.Thresholds;

namespace PerfOps.Comparison.Paired;

/// <summary>
/// Measures a baseline and a candidate in short rounds, in random order, until the pairs settle the verdict or the time
/// is spent. Whatever else the machine does falls on both alike.
/// </summary>
internal sealed class PairedComparison(
    IVariant baseline,
    IVariant candidate,
    PairedComparisonOptions settings,
    StopSignal stop,
    IScheduler scheduler,
    Random random
) : ITest
{
    private const int MinSamples = 5;
    private const int WantedPairs = 25;
    private const int PairsToGiveUp = 5;

    private static readonly TimeSpan MinRoundDuration = TimeSpan.FromMilliseconds(100);

    private readonly SequentialPairedTest judge = new(settings.Tolerance);
    private readonly List<(Run Baseline, Run Candidate)> runs = [];
    private TimeSpan spent;
    private volatile RunProgress progress = new("setting up");
    private volatile Run? candidateSoFar;

    public RunProgress Progress => progress;

    /// <summary>Told of progress between rounds, for a caller whose thread the rounds run on.</summary>
    public Action<RunProgress>? OnProgress { get; set; }

    public PerfResult? Checkpoint() =>
        candidateSoFar is { } run ? new(settings.Name, [run with { AbortReason = PerfResult.CheckpointReason }]) : null;

    public void Stop(string reason) => stop.Abort(reason);

    public async Task<PerfResult> RunAsync(Action<PerfResult> beforeTearDown)
    {
        List<string> problems = [];
        do
        {
            try
            {
                progress = progress with { Phase = "setting up" };
                Note("The baseline", (await baseline.StartAsync())?.Reason);
                if (stop.Reason is null)
                {
                    Note("The candidate", (await candidate.StartAsync())?.Reason);
                }

                await RunRoundsAsync(until: settings.MaxDuration * (runs.Count + 1) / settings.Repeat);
                if (stop.Reason is not null)
                {
                    beforeTearDown(Judge());
                }
            }
            finally
            {
                progress = new RunProgress("tearing down", Share: (double)runs.Count / settings.Repeat);
                problems.AddRange([.. await baseline.FinishAsync(), .. await candidate.FinishAsync()]);
            }
        } while (runs.Count < settings.Repeat && stop.Reason is null);

        return Judge().With([], warnings: problems);
    }

    public void Dispose() => stop.Dispose();

    /// <param name="until">How much of the comparison's time may be spent by the end of this run.</param>
    private async Task RunRoundsAsync(TimeSpan until)
    {
        var clock = new RunClock(scheduler.Time);
        var shortest = new[] { MinRoundDuration, baseline.MinRoundDuration, candidate.MinRoundDuration }.Max();

        // The first pair pays for connecting and compiling, and shows how long a round must be.
        var pilot = await Pair(shortest, isWarmUp: true);
        var length = RoundLength(pilot, shortest);
        Run? before = null,
            after = null;
        TimeSpan lastPair;
        do
        {
            progress = new RunProgress(
                $"pair {judge.Rounds + 1}",
                Share: Math.Min(1, (spent + clock.Now) / settings.MaxDuration)
            );
            OnProgress?.Invoke(progress);
            var began = clock.Now;
            var round = await Pair(length, isWarmUp: false);
            before = RoundAggregator.Add(before, round.Baseline.Data.Runs[0]);
            after = RoundAggregator.Add(after, round.Candidate.Data.Runs[0]);
            candidateSoFar = after;
            if (stop.Reason is null)
            {
                judge.Add(round.Candidate, round.Baseline);
            }

            lastPair = clock.Now - began;
        } while (
            stop.Reason is null
            && !judge.IsSettled
            && (judge.HasData || judge.Rounds < PairsToGiveUp)
            && spent + clock.Now + (2 * lastPair) <= until
        );

        spent += clock.Now;
        before = await baseline.ConcludeAsync(before);
        Note("The baseline", before.AbortReason);
        after = await candidate.ConcludeAsync(after);
        Note("The candidate", after.AbortReason);
        before = await baseline.ExplainAsync(before);
        after = await candidate.ExplainAsync(after);
        runs.Add((before, after with { Id = UniqueIds.Full(), AbortReason = stop.Reason }));
    }

    private PerfResult Judge()
    {
        var current = RuleEvaluator.ApplyLeniently(
            new PerfResult(settings.Name, [.. runs.Select(run => run.Candidate)]),
            settings.Rules
        );
        var other = new PerfResult("", [.. runs.Select(run => run.Baseline)]);
        string[] warnings = other.Total.ErrorPercent is > VerdictCalculator.DefaultMaxErrorPercent and var errors
            ?
            [
                $"{NumberFormat.Percent(errors)} of the baseline's requests failed, "
                    + "and its latency covers only the rest.",
            ]
            : [];
        return judge.Rounds == 0 ? current : judge.Conclude(current, other, spent).With([], warnings: warnings);
    }

    // Long enough for a few requests of every series, but short enough to leave time for many pairs.
    private TimeSpan RoundLength((PerfResult Baseline, PerfResult Candidate) pilot, TimeSpan shortest)
    {
        var fewest = pilot
            .Baseline.Summaries.Concat(pilot.Candidate.Summaries)
            .Where(series => series.Kind != SeriesKind.Connection)
            .Min(series => series.IsBenchmark ? MinSamples : series.Counts!.Count);
        var longest = settings.MaxDuration / WantedPairs / (settings.Concurrent ? 1 : 2);
        return shortest
            * Math.Max(
                1,
                Math.Floor(Math.Min(Math.Ceiling((double)MinSamples / Math.Max(1, fewest)), longest / shortest))
            );
    }

    private async Task<(PerfResult Baseline, PerfResult Candidate)> Pair(TimeSpan length, bool isWarmUp)
    {
        var seed = random.Next();
        var runs = new Run[2];
        async Task Measure(int side)
        {
            runs[side] = await (side == 0 ? baseline : candidate).RoundAsync(length, seed, isWarmUp);
            Note(side == 0 ? "The baseline" : "The candidate", runs[side].AbortReason);
        }

        var first = random.Next(2);
        if (settings.Concurrent)
        {
            await Task.WhenAll(scheduler.Fork(() => Measure(first)), scheduler.Fork(() => Measure(1 - first)));
        }
        else
        {
            await Measure(first);
            await Measure(1 - first);
        }

        // A series that is named after its URL may differ in name, but never in its place.
        var renamed = runs[0] with
        {
            Series = [.. runs[0].Series.Zip(runs[1].Series, (own, other) => own with { Name = other.Name })],
        };
        return (new PerfResult("", [renamed]), new PerfResult("", [runs[1]]));
    }

    private void Note(string side, string? problem)
    {
        if (problem is not null)
        {
            stop.Abort($"{side}: {problem}");
        }
    }
}
