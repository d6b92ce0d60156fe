using PerfOps.Benchmarks;
using PerfOps.Binding;
using PerfOps.Documents;
using PerfOps.Duels;
using PerfOps.Gates;
using PerfOps.Load;
using PerfOps.Plans;
using PerfOps.Results;
using PerfOps.Running;
using PerfOps.Scripting;

namespace PerfOps.Hosting;

/// <summary>Checks the two sides of a comparison, gives them what they run on, and runs them.</summary>
internal sealed class Arena : IDisposable
{
    private readonly StopSignal stop = new();
    private readonly List<IDisposable> owned = [];
    private readonly DuelSettings settings;
    private readonly Random random;
    private Func<(IContender Baseline, IContender Candidate)> enter = () => default;
    private bool needsPipelineThread;

    private Arena(DuelSettings settings, string description, long? seed) =>
        (this.settings, Description, random) = (
            settings,
            description,
            seed is { } given ? new SeededRandom(given, 0) : Random.Shared
        );

    public string Name => settings.Name;

    public string Description { get; }

    public static Arena ForLoad(Plan baseline, Plan candidate, DuelSettings settings, string folder)
    {
        // Both sides would measure the same server, and always pass.
        if (
            candidate.Scenarios.SelectMany(scenario => scenario.Measured).OfType<RequestStep>().ToList() is var requests
            && requests.TrueForAll(step => step.Address.Base is null)
            && (candidate.Target == baseline.Target || !candidate.AllSteps.OfType<BrokerStep>().Any())
            && candidate.Queue is null
        )
        {
            throw new PerfOpsException(
                "No step of the plan is a path under the base URL, so both sides would do the very same."
            );
        }

        if (candidate.Scenarios.Count == 0)
        {
            throw new PerfOpsException("A comparison of queues needs producers.");
        }

        foreach (var name in candidate.AddsMetrics ? [] : settings.Tolerance.Metrics ?? [])
        {
            RuleParser.ParseMetric(name, null);
        }

        settings = settings with
        {
            Name = candidate.Name,
            Rules = [.. candidate.Thresholds.Select(threshold => threshold.Rule.Text)],
        };
        var level = string.Join(" and ", candidate.Groups.Select(group => group.Load.DescribeLevel(group.Load.Peak)));
        var arena = new Arena(
            settings,
            $"{candidate.Target} with {baseline.Target} under {level} each,",
            candidate.Seed
        );
        IContender Enter(Plan plan) =>
            arena.Own(
                new LoadContender(
                    plan,
                    new TestHost(
                        ThisMachine.Describe(folder),
                        new SystemScheduler(),
                        arena.Own(new RunspaceScriptHost(plan, folder))
                    ),
                    arena.stop
                )
            );

        arena.enter = () => (Enter(baseline), Enter(candidate));
        return arena;
    }

    public static Arena ForTimedWork(Arguments arguments, DuelSettings settings)
    {
        if (arguments.FirstLoadParameter("Name", "WarmUp", "Timeout", "Seed", "Thresholds") is { } stray)
        {
            throw stray.Error("this describes load on a URL, so it does not go with -Baseline and -Candidate.");
        }

        var (baseline, candidate) = (arguments["Baseline"]!, arguments["Candidate"]!);
        foreach (var side in settings.Concurrent ? new[] { baseline, candidate } : [])
        {
            if (side.Node is ObjectNode { Value: PortableScript { Oversight: { } oversight } })
            {
                throw side.Error(oversight);
            }
        }

        var name =
            arguments["Name"] is { } given ? StepReader.ReadName(given)
            : candidate.Node is ObjectNode { Value: PortableScript } ? "script"
            : "command";
        var rules = (arguments["Thresholds"]?.Items() ?? []).Select(rule => RuleParser.ParseAhead(rule.Text()).Text);
        var warmUp = arguments["WarmUp"]?.Duration() ?? TimeSpan.Zero;
        var arena = new Arena(
            settings with
            {
                Name = name,
                Rules = [.. rules],
            },
            $"the candidate {name} with its baseline",
            arguments["Seed"]?.Whole(0, 1L << 48)
        );
        var bound = new[] { baseline, candidate }.ToDictionary(
            side => side,
            side => BenchmarkBinder.Bind(name, side, arguments, arena.stop)
        );
        IContender Enter(Field side) =>
            new TimedContender(
                settings.Concurrent && side.Node is ObjectNode { Value: PortableScript script }
                    ? arena.Own(new IsolatedScriptBenchmark(name, script, arguments.Folder, arena.stop.Aborted))
                    : bound[side],
                warmUp,
                ThisMachine.Describe(arguments.Folder) with
                {
                    Score = Calibration.Score,
                },
                TimeProvider.System,
                arena.stop
            );

        arena.needsPipelineThread = !settings.Concurrent;
        arena.enter = () => (Enter(baseline), Enter(candidate));
        return arena;
    }

    public PerfResult Run(ProgressDisplay display, ResultKeeper keeper, CancellationToken stopped)
    {
        var (baseline, candidate) = enter();
        using var duel = new Duel(baseline, candidate, settings, stop, new SystemScheduler(), random);
        if (!needsPipelineThread)
        {
            return SupervisedRun.Run(duel, display, keeper, stopped);
        }

        // Timed work never waits, so the whole duel stays on this thread, where script blocks see the user's session.
        using var guard = new SignalGuard(duel.Stop, stopped);
        duel.OnProgress = display.Show;
        var result = keeper.Save(duel.RunAsync(_ => { }).GetAwaiter().GetResult());
        display.Close();
        return result;
    }

    public void Dispose()
    {
        owned.ForEach(part => part.Dispose());
        stop.Dispose();
    }

    private T Own<T>(T part)
        where T : IDisposable
    {
        owned.Add(part);
        return part;
    }
}
