using PerfOps.Benchmarks;
using PerfOps.Binding;
using PerfOps.Comparison.Paired;
using PerfOps.Engine.Timing;
using PerfOps.Engine.Users;
using PerfOps.Execution;
using PerfOps.Monitoring.Generator;
using PerfOps.Parsing;
using PerfOps.Plans;
using PerfOps.Plans.Readers;
using PerfOps.Results;
using PerfOps.Scripting;
using PerfOps.Thresholds;

namespace PerfOps.Runtime;

/// <summary>Checks the two sides of a comparison, gives them what they run on, and runs them.</summary>
internal sealed class PairedComparisonBuilder : IDisposable
{
    private readonly StopSignal stop = new();
    private readonly List<IDisposable> owned = [];
    private readonly PairedComparisonOptions settings;
    private readonly Random random;
    private Func<(IVariant Baseline, IVariant Candidate)> enter = () => default;
    private bool needsPipelineThread;

    private PairedComparisonBuilder(PairedComparisonOptions settings, string description, long? seed)
    {
        this.settings = settings;
        Description = description;
        random = seed is { } given ? new SeededRandom(given, 0) : Random.Shared;
    }

    public string Name => settings.Name;

    public string Description { get; }

    public static PairedComparisonBuilder ForLoad(
        Plan baseline,
        Plan candidate,
        PairedComparisonOptions settings,
        string folder
    )
    {
        // Both sides would measure the same server, and always pass.
        if (
            !candidate.MeasuredSteps.Any(step => step.UsesBaseUri)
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
        var builder = new PairedComparisonBuilder(
            settings,
            $"{candidate.Target} with {baseline.Target} under {level} each,",
            candidate.Seed
        );
        IVariant Enter(Plan plan) =>
            new LoadVariant(
                plan,
                new RunServices(
                    MachineInfo.Describe(folder),
                    new SystemScheduler(),
                    builder.Own(new RunspaceScriptHost(plan, folder))
                ),
                builder.stop
            );

        builder.enter = () => (Enter(baseline), Enter(candidate));
        return builder;
    }

    public static PairedComparisonBuilder ForTimedWork(Arguments arguments, PairedComparisonOptions settings)
    {
        if (arguments.FirstLoadParameter("Name", "WarmUp", "Timeout", "Seed", "Thresholds") is { } stray)
        {
            throw stray.Error("this describes load on a URL, so it does not go with -Baseline and -Candidate.");
        }

        var baseline = arguments["Baseline"]!;
        var candidate = arguments["Candidate"]!;
        foreach (var side in settings.Concurrent ? new[] { baseline, candidate } : [])
        {
            if (side.Node is ObjectNode { Value: PortableScript { MissingUsingWarning: { } oversight } })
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
        var builder = new PairedComparisonBuilder(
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
            side => BenchmarkBinder.Bind(name, side, arguments, builder.stop)
        );
        IVariant Enter(Field side) =>
            new BenchmarkVariant(
                settings.Concurrent && side.Node is ObjectNode { Value: PortableScript script }
                    ? builder.Own(new IsolatedScriptBenchmark(name, script, arguments.Folder, builder.stop.Aborted))
                    : bound[side],
                warmUp,
                MachineInfo.Describe(arguments.Folder) with
                {
                    Score = Calibration.Score,
                },
                TimeProvider.System,
                builder.stop
            );

        builder.needsPipelineThread = !settings.Concurrent;
        builder.enter = () => (Enter(baseline), Enter(candidate));
        return builder;
    }

    public PerfResult Run(ProgressDisplay display, ResultWriter writer, CancellationToken stopped)
    {
        var (baseline, candidate) = enter();
        using var comparison = new PairedComparison(baseline, candidate, settings, stop, new SystemScheduler(), random);
        if (!needsPipelineThread)
        {
            return SupervisedRun.Run(comparison, display, writer, stopped);
        }

        // Timed work never waits, so the whole duel stays on this thread, where script blocks see the user's session.
        using var guard = new SignalGuard(comparison.Stop, stopped);
        comparison.OnProgress = display.Show;
        var result = writer.Save(comparison.RunAsync(_ => { }).GetAwaiter().GetResult());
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
