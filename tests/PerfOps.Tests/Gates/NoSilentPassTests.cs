using PerfOps.Comparison.Tolerances;
using PerfOps.Gates;
using PerfOps.History;

namespace PerfOps.Tests.Gates;

/// <summary>
/// Tries to fool the gate: each seed draws a fault, a load, a mode, a method and a source of baseline.
/// </summary>
[Slow]
public class NoSilentPassTests
{
    private const int Trials = 60;

    private const string Scenarios = """
        Scenarios:
        - { Name: home, Weight: 3, Steps: { Path: home } }
        - { Name: shop, Steps: [{ Name: cart, Path: cart }, { Name: pay, Path: pay }] }
        """;

    private static readonly string[] Loads =
    [
        "Profile: Smoke",
        "Profile: Load\nUsers: 6\nDuration: 20s",
        "Profile: Soak\nUsers: 4\nDuration: 30s",
        "Profile: Spike\nUsers: 10\nDuration: 18s",
        "Profile: Stress\nUsers: 8\nDuration: 15s",
        "Rate: 15\nDuration: 10s",
        "Users: 1\nDuration: 10s",
    ];

    private static readonly string[][] Rules =
    [
        [],
        ["p95 < 1m"],
        ["total: errors < 5%"],
        ["errors < 10%", "p99 < 1m"],
    ];

    public enum Fault
    {
        None,
        Hang,
        Fail,
        Redirect,
        Shrink,
        Slow,
    }

    private enum Source
    {
        OneRun,
        SeveralRuns,
        History,
        PinnedHistory,
        Summary,
    }

    [Theory]
    [InlineData(Fault.Hang)]
    [InlineData(Fault.Fail)]
    [InlineData(Fault.Redirect)]
    [InlineData(Fault.Shrink)]
    [InlineData(Fault.Slow)]
    public void No_outage_and_no_doubling_passes(Fault fault)
    {
        var trials = Enumerable.Range(1, Trials).Select(seed => Try(fault, seed));

        var passed = trials.Where(trial => GateDecision.FindFailure([trial.Result], strict: false) is null).ToList();

        Assert.True(
            passed.Count == 0,
            string.Join('\n', passed.Select(trial => $"{trial.Setting}: {trial.Result.Summary}"))
        );
    }

    [Fact]
    public void The_same_trials_pass_when_nothing_is_wrong()
    {
        var results = Enumerable
            .Range(1, Trials)
            .Select(seed => Try(Fault.None, seed, ComparisonMethod.Auto).Result)
            .ToList();

        Assert.InRange(results.Count(result => result.Verdict == Verdict.Fail), 0, 1);
        Assert.InRange(results.Count(result => result.Verdict == Verdict.Pass), 0.8 * Trials, Trials);
    }

    private static (string Setting, PerfResult Result) Try(Fault fault, int seed, ComparisonMethod? method = null)
    {
        var random = new Random((100 * seed) + (int)fault);
        T Any<T>(IEnumerable<T> choices) => random.GetItems([.. choices], 1)[0];

        // A stress test is meant to make its target fail, and a summary holds no sizes.
        var load = Any(Loads.Where(load => !load.Contains("Stress") || fault is not (Fault.Hang or Fault.Fail)));
        var source = Any(
            Enum.GetValues<Source>()
                .Where(source => source != Source.Summary || fault is not (Fault.Shrink or Fault.None))
        );
        var plan = SimulatedTest.Plan($"{load}\nSeed: {seed}\n{Scenarios}");
        var usual = Any([30.0, 80, 150]);
        SimulatedReply Healthy(SimulatedRequest _) => new(usual * random.Noise(0.03));

        var baseline = Record(source, () => new SimulatedService(Healthy).Run(plan));
        var victim = Any(["home", "pay", null]);
        var from = plan.Load.Duration.TotalSeconds * Any([0.1, 0.3, 0.5]);
        var factor = Any([2.0, 3, 20]);
        SimulatedReply Broken(SimulatedRequest request) =>
            (fault, victim is null || victim == request.Path) switch
            {
                (Fault.Hang, _) when request.Second > from => new(3_600_000),
                (Fault.Fail, true) => new(1, "503"),
                (Fault.Redirect, true) => new(2, IsRedirected: true),
                (Fault.Shrink, true) => Healthy(request) with { Bytes = 2 },
                (Fault.Slow, true) => new(factor * Healthy(request).Milliseconds),
                _ => Healthy(request),
            };

        var limits = new Tolerance
        {
            Method = method ?? Any(Enum.GetValues<ComparisonMethod>()),
            Advisory = fault != Fault.Slow && random.Next(2) == 0,
        };
        var judge = new GateEvaluator(Any([GateMode.Auto, GateMode.Check]), Any(Rules), limits, baseline);
        var allowance = new RepeatAllowance(Any([1, 5]), "it was told so");
        var setting =
            $"{seed} {load.ReplaceLineEndings(" ")}, {source}, {judge.Mode}, {limits.Method}, "
            + $"advisory {limits.Advisory}, [{string.Join(", ", judge.Rules)}], {victim}, {allowance.MaxRuns} runs";
        return (setting, new SimulatedService(Broken).Gate(plan, judge, allowance));
    }

    private static Baseline Record(Source source, Func<PerfResult> run)
    {
        List<PerfResult> runs =
        [
            .. Enumerable.Range(0, source is Source.OneRun or Source.Summary ? 1 : 3).Select(_ => run()),
        ];
        if (source == Source.PinnedHistory)
        {
            runs[0] = new PerfResult(runs[0].Data with { PinnedAt = DateTimeOffset.UnixEpoch });
        }

        return source switch
        {
            Source.History or Source.PinnedHistory => new Baseline("", History: Make.History(runs, 10)),
            Source.Summary => new Baseline("", Make.Result([.. runs[0].Series.Select(Summarise)])),
            _ => new Baseline("", RepeatMerger.Merge(runs)),
        };
    }

    private static SeriesData Summarise(SeriesRow row) =>
        new()
        {
            Name = row.Name,
            Stated = new Dictionary<string, double>
            {
                ["p50"] = row.P50Ms.Value,
                ["p95"] = row.P95Ms.Value,
                ["p99"] = row.P99Ms.Value,
            },
        };
}
