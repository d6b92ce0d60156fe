using PerfOps.Benchmarks;
using PerfOps.Binding;
using PerfOps.Binding.Options;
using PerfOps.Comparison.Paired;
using PerfOps.Diagnosis.Traces;
using PerfOps.Engine.Timing;
using PerfOps.Engine.Users;
using PerfOps.Execution;
using PerfOps.Parsing;
using PerfOps.Plans;
using PerfOps.Plans.Readers;
using PerfOps.Results;
using PerfOps.Scripting;
using PerfOps.Thresholds;
using PerfOps.Values;

namespace PerfOps.Jobs;

/// <summary>Checks the two variants of a paired comparison, gives them what they run on, and runs them.</summary>
internal sealed class ComparisonJob(CmdletContext context, PairedComparisonOptions options) : IDisposable
{
    private readonly StopSignal stop = new();
    private readonly List<IDisposable> owned = [];
    private Func<Measurement, (IVariant Baseline, IVariant Candidate)> createVariants = _ =>
        throw new InvalidOperationException();
    private long seed = Random.Shared.Next();
    private bool needsPipelineThread;

    public string Name => options.Name;

    /// <summary>What is compared with what, for a preview.</summary>
    public string Description { get; private set; } = "";

    /// <summary>Makes it a comparison of one plan on two deployments.</summary>
    public void UsePlans(Plan baseline, Plan candidate)
    {
        RefuseSensitivity(candidate.RequiresSensitivity);

        // Both sides would measure the same server, and always pass.
        var usesOtherBroker = candidate.Target != baseline.Target && candidate.AllSteps.OfType<BrokerStep>().Any();
        if (!candidate.MeasuredSteps.Any(step => step.UsesBaseUri) && !usesOtherBroker && candidate.Queue is null)
        {
            throw new PerfOpsException(
                "No step of the plan is a path under the base URL, so both sides would do the very same."
            );
        }

        if (candidate.Scenarios.Count == 0)
        {
            throw new PerfOpsException("A comparison of queues needs producers.");
        }

        if (!candidate.AddsMetrics)
        {
            foreach (var metric in options.Tolerance.Metrics ?? [])
            {
                RuleParser.ParseMetric(metric, null);
            }
        }

        if (candidate.Diagnosis.NamesAllocation && options.Tolerance.Texts.Any(WorkMetrics.NamesAllocation))
        {
            throw new PerfOpsException(
                $"Rounds cannot compare {WorkMetrics.Allocated}. Use -Against, a baseline or a rule."
            );
        }

        Threshold.RefuseBackOff(candidate.Thresholds, "both sides of a comparison must get the same load");
        context.WarnAll([ReplacedLoad.Warning(candidate, "A comparison")]);
        Description = $"{candidate.Target} with {baseline.Target} under {candidate.DescribePeaks()} each,";
        options = options with { Name = candidate.Name, Rules = candidate.Rules, Repeat = candidate.Repeat };
        seed = candidate.Seed ?? seed;
        createVariants = measurement =>
        {
            // Both deployments send their spans to the one port.
            var receiver = candidate.Diagnosis is { IsOn: true, Port: { } port } ? new OtlpReceiver(port) : null;
            owned.AddRange(receiver is null ? [] : [receiver]);
            return (VariantOf(baseline, measurement, receiver), VariantOf(candidate, measurement, receiver));
        };
    }

    /// <summary>Makes it a comparison of two script blocks or commands.</summary>
    /// <param name="load">Only those that are not about load on a URL may be given.</param>
    public void UseBenchmarks(Field baseline, Field candidate, PlanOptions load)
    {
        RefuseSensitivity(isRequiredByPlan: false);
        var settings = load.Test;
        string[] allowed =
        [
            nameof(settings.Name),
            nameof(settings.WarmUp),
            nameof(settings.Timeout),
            nameof(settings.Seed),
            nameof(Plan.Thresholds),
        ];
        if (load.FirstGivenExcept(allowed) is { } stray)
        {
            throw stray.Error("this describes load on a URL, so it does not go with -Baseline and -Candidate.");
        }

        if (options.Concurrent)
        {
            RefuseMissingUsing(baseline);
            RefuseMissingUsing(candidate);
        }

        var defaultName = ScriptOf(candidate) is null ? "command" : "script";
        var name = context.Data(nameof(settings.Name)) is { } given ? StepReader.ReadName(given) : defaultName;
        var rules = (settings.Threshold?.Items() ?? []).Select(rule => RuleParser.ParseAhead(rule.Text()).Text);
        Description = $"the candidate {name} with its baseline";
        options = options with { Name = name, Rules = [.. rules] };
        seed = settings.Seed ?? seed;
        needsPipelineThread = !options.Concurrent;

        var binder = new BenchmarkBinder(context, settings.Timeout, stop);
        var before = binder.Bind(name, baseline);
        var after = binder.Bind(name, candidate);
        var warmUp = settings.WarmUp ?? TimeSpan.Zero;
        createVariants = _ =>
            (VariantOf(before, ScriptOf(baseline), warmUp), VariantOf(after, ScriptOf(candidate), warmUp));
    }

    public PerfResult Run(Measurement measurement)
    {
        var (baseline, candidate) = createVariants(measurement);
        var random = new SeededRandom(seed, stream: 0);
        using var comparison = new PairedComparison(baseline, candidate, options, stop, new SystemScheduler(), random);
        if (!needsPipelineThread)
        {
            return measurement.Run(comparison);
        }

        // Timed work never waits, so the whole comparison stays on this thread.
        comparison.OnProgress = progress =>
        {
            measurement.Progress.Show(progress);
            measurement.CheckpointIfDue(comparison.Checkpoint);
        };
        return measurement.RunInPlace(() => comparison.RunAsync(_ => { }).GetAwaiter().GetResult(), comparison.Stop);
    }

    public void Dispose()
    {
        owned.ForEach(part => part.Dispose());
        stop.Dispose();
    }

    private static PortableScript? ScriptOf(Field work) => (work.Node as ObjectNode)?.Value as PortableScript;

    private static void RefuseMissingUsing(Field work)
    {
        if (ScriptOf(work)?.MissingUsingWarning is { } warning)
        {
            throw work.Error(warning);
        }
    }

    private void RefuseSensitivity(bool isRequiredByPlan)
    {
        if (options.Tolerance.RequiresSensitivity ?? isRequiredByPlan)
        {
            throw new PerfOpsException(
                "RequireSensitivity needs -Against or a stored baseline, since rounds on the same two processes cannot "
                    + "say how small a change would show. -RequireSensitivity:$false lifts a plan's demand."
            );
        }
    }

    private LoadVariant VariantOf(Plan plan, Measurement measurement, OtlpReceiver? receiver)
    {
        var scripts = new RunspaceScriptHost(plan, context.Paths.Folder);
        owned.Add(scripts);
        var services = new RunServices(context.Machine, new SystemScheduler(), scripts)
        {
            Announce = measurement.Progress.Announce,
            Receiver = receiver,
        };
        return new LoadVariant(plan, services, seed, stop);
    }

    private BenchmarkVariant VariantOf(IBenchmark benchmark, PortableScript? script, TimeSpan warmUp)
    {
        // Two script blocks can run at the same moment only in runspaces of their own.
        if (options.Concurrent && script is not null)
        {
            var isolated = new IsolatedScriptBenchmark(Name, script, context.Paths.Folder, stop.Aborted);
            owned.Add(isolated);
            benchmark = isolated;
        }

        var machine = context.Machine with { Score = Calibration.Score };
        return new BenchmarkVariant(benchmark, warmUp, machine, TimeProvider.System, stop);
    }
}
