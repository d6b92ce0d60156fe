using PerfOps.Comparison.FreshPairs;
using PerfOps.Comparison.Tolerances;
using PerfOps.Engine.Timing;
using PerfOps.Execution;
using PerfOps.Monitoring.Live;
using PerfOps.Plans;
using PerfOps.Results;
using PerfOps.Services.Git;
using PerfOps.Text;

namespace PerfOps.Comparison.Bisection;

/// <summary>
/// Finds the commit that made a service slower. Its result is the comparison of the two ends, with what was tried.
/// </summary>
/// <param name="baseline">The service as it is read for the older side of each comparison.</param>
internal sealed class BisectionTest(
    string root,
    string good,
    string bad,
    ServiceVersion baseline,
    ServiceVersion candidate,
    FreshPairsOptions options
) : ITest
{
    private const string CheckName = "search for the slow commit";

    // A wrong turn is caught when the last commit is held against its parent, so a step needs less than a gate does.
    private const int MinPairsOfStep = 4;

    private readonly StopSignal stop = new();
    private volatile Func<RunProgress> readProgress = () => new RunProgress("starting");
    private volatile PerfResult? soFar;
    private int expectedComparisons = 1;

    public RunProgress Progress => readProgress();

    private GitRepository Repository => field ??= new(new GitProgram(root, stop.Aborted));

    private IReadOnlyList<TriedCommit> Tried => soFar?.Data.Commits ?? [];

    public PerfResult? Checkpoint() => soFar is null ? null : Aborted(PerfResult.CheckpointReason);

    public void Stop(string reason) => stop.Abort(reason);

    public async Task<PerfResult> RunAsync(Action<PerfResult> beforeTearDown)
    {
        try
        {
            return await SearchAsync(Repository.Resolve(good), Repository.Resolve(bad));
        }
        catch (OperationCanceledException)
        {
            return Aborted($"{stop.Reason} The same command takes the search up again.");
        }
    }

    public void Dispose() => stop.Dispose();

    // A count has no noise. A median names the series that is to blame, where processor time and tails mostly follow
    // from it.
    private static ComparisonRow? Slowdown(PerfResult ends) =>
        ends
            .Comparisons.Where(row => row is { Verdict: ComparisonVerdict.Regressed, LimitPercent: not null })
            .OrderByDescending(row => WorkMetrics.IsCount(row.Metric) && row.ChangePercent is not null)
            .ThenByDescending(row => row.Metric == "p50")
            .ThenByDescending(row => row.ChangePercent / row.LimitPercent)
            .FirstOrDefault();

    private static TriedCommit Summarise(GitCommit commit, string against, ComparisonRow? row, string whyNot)
    {
        if (row is not { ChangePercent: { } change, LimitPercent: { } limit })
        {
            return new TriedCommit(commit.Hash, commit.Subject, against, CommitVerdict.Skipped, row?.Reason ?? whyNot);
        }

        var figures =
            $"{row.Metric} went from {NumberFormat.WithUnit(row.Baseline, row.Unit)} to "
            + $"{NumberFormat.WithUnit(row.Current, row.Unit)} ({NumberFormat.Change(change)}).";
        var isSure = row.Verdict != ComparisonVerdict.Inconclusive;
        var verdict = change * Math.Sign(limit) > Math.Abs(limit) ? CommitVerdict.Bad : CommitVerdict.Good;
        return new TriedCommit(
            commit.Hash,
            commit.Subject,
            against,
            verdict,
            isSure ? figures : row.Reason,
            change,
            isSure
        );
    }

    private async Task<PerfResult> SearchAsync(string older, string newer)
    {
        if (older == newer || Repository.MergeBase(older, newer) != older)
        {
            throw new PerfOpsException($"-Good must be an ancestor of -Bad, and '{good}' is none of '{bad}'.");
        }

        var commits = Repository.Between(older, newer);
        expectedComparisons = 2 + (int)Math.Ceiling(Math.Log2(commits.Count));
        var journal = new SearchJournal(Question(older, newer));
        soFar = journal.Read();
        if (soFar is null)
        {
            await CompareEndsAsync(older, commits[^1]);
        }
        else
        {
            Announce($"Taking up an earlier search, after {NumberFormat.Plural(Tried.Count, "comparison")}.");
        }

        if (Slowdown(soFar!) is not { ChangePercent: { } total } slowdown)
        {
            return Concluded(SeriesSummary.TotalName, new CheckReason.NotReproduced(good, bad));
        }

        journal.Write(soFar!);
        var range = NumberFormat.Plural(commits.Count, "commit");
        Announce($"Following {slowdown.Metric} of '{slowdown.Series}' through {range}.");

        // Each earlier comparison stands in once, so that a confirmation is never the measurement that it confirms.
        var earlier = Tried.Skip(1).ToList();
        async Task<TriedCommit> CompareAsync(string against, GitCommit commit)
        {
            if (earlier.Find(tried => tried.Commit == commit.Hash && tried.Against == against) is { } known)
            {
                earlier.Remove(known);
                return known;
            }

            Record(await TryAsync(against, commit, slowdown));
            journal.Write(soFar!);
            var (newest, other) = (Tried[^1], CommitHash.Short(against));
            Announce($"{CommitHash.Short(commit.Hash)} against {other}: {newest.Verdict}. {newest.Reason}");
            return newest;
        }

        var finding = await new CommitSearch(total, Repository.Between, CompareAsync).RunAsync(older, newer);
        journal.Delete();
        return Concluded(slowdown.Series, finding);
    }

    private string Question(string older, string newer)
    {
        var service = candidate.Plan.Service!;
        var limits = options.Tolerance;
        object?[] parts =
        [
            root,
            older,
            newer,
            Fingerprints.OfWorkload(candidate.Plan).Fingerprint,
            service.Folder,
            service.Build?.Written,
            service.Before?.Written,
            service.Start.Written,
            limits.MaxRegressionPercent,
            options.KeepsLoad,
            .. limits.Metrics ?? [],
        ];
        return string.Join('\n', parts);
    }

    private async Task CompareEndsAsync(string older, GitCommit newer)
    {
        var (ends, failure) = await MeasureAsync(older, newer.Hash, options);
        soFar = ends ?? throw new PerfOpsException($"'{good}' and '{bad}' cannot be compared. {failure}");
        var row = Slowdown(ends) ?? ends.Comparisons.Where(row => row.Metric == "p50").MaxBy(row => row.ChangePercent);
        Announce($"The two ends: {row?.ToString() ?? ends.Summary}");
        Record(Summarise(newer, older, row, ends.Summary));
    }

    private async Task<TriedCommit> TryAsync(string against, GitCommit commit, ComparisonRow slowdown)
    {
        var half = Math.Abs(100 * (Math.Sqrt(1 + (slowdown.ChangePercent!.Value / 100)) - 1));
        var limits = new Tolerance { Metrics = [slowdown.Metric!] }.WithLimit(half);
        var isCount = WorkMetrics.IsCount(slowdown.Metric);
        var step = options with
        {
            Tolerance = limits,
            OnlySeries = slowdown.Series,
            MinPairs = isCount ? 1 : MinPairsOfStep,
            Explains = isCount,
        };
        var (result, failure) = await MeasureAsync(against, commit.Hash, step);
        var row = result?.Comparisons.FirstOrDefault(row =>
            row.Series == slowdown.Series && (row.Metric ?? slowdown.Metric) == slowdown.Metric
        );
        return Summarise(commit, against, row, failure ?? result!.Summary);
    }

    /// <returns>The comparison, or else why it could not be made.</returns>
    private async Task<(PerfResult? Result, string? Failure)> MeasureAsync(
        string older,
        string newer,
        FreshPairsOptions settings
    )
    {
        var share = Math.Min(1, (double)Tried.Count / expectedComparisons);
        var number = Tried.Count + 1;
        var phase = $"commit {CommitHash.Short(newer)}, {number} of about {Math.Max(expectedComparisons, number)}";
        readProgress = () => new RunProgress(phase, "building", share);
        using var before = baseline.At(Repository, older);
        using var after = candidate.At(Repository, newer);
        foreach (var (version, commit) in new[] { (after, newer), (before, older) })
        {
            if (await version.BuildAsync(stop.Aborted) is { } failure)
            {
                return (null, $"{CommitHash.Short(commit)} does not build. {failure}");
            }
        }

        using var test = new FreshPairsTest(before, after, settings);
        using var onStop = stop.Aborted.Register(() => test.Stop(stop.Reason!));
        readProgress = () => new RunProgress(phase, test.Progress.ToString(), share);
        var result = await test.RunAsync(_ => { });
        stop.Aborted.ThrowIfCancellationRequested();
        return (result.AbortReason is null ? result : null, result.AbortReason);
    }

    private void Record(TriedCommit tried) => soFar = new PerfResult(soFar!.Data with { Commits = [.. Tried, tried] });

    private void Announce(string text) => candidate.Services.Announce(text);

    private PerfResult Concluded(string series, Reason finding)
    {
        var check = new CheckRow(
            series,
            CheckName,
            CheckVerdict.Fail,
            finding,
            advisory: finding is CheckReason.NotReproduced
        );
        var named = (finding as CheckReason.FirstSlowCommit)?.Step.Commit;
        return new PerfResult(soFar!.Data with { Checks = [check, .. soFar.Data.Checks], FirstBadCommit = named });
    }

    private PerfResult Aborted(string reason)
    {
        var empty = new Run
        {
            Environment = candidate.Services.Environment,
            Series = [],
            Timeline = [],
            Warnings = [],
        };
        var data = (soFar ?? new PerfResult(candidate.Plan.Name, [empty])).Data;
        return new PerfResult(
            data with
            {
                Runs = [.. data.Runs.SkipLast(1), data.Runs[^1] with { AbortReason = reason }],
            }
        );
    }
}
