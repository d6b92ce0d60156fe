using PerfOps.Binding;
using PerfOps.Binding.Options;
using PerfOps.Comparison.Bisection;
using PerfOps.Comparison.FreshPairs;
using PerfOps.Comparison.Tolerances;
using PerfOps.Execution;
using PerfOps.Plans;
using PerfOps.Results;
using PerfOps.Scripting;
using PerfOps.Storage;
using PerfOps.Text;
using PerfOps.Thresholds;

namespace PerfOps.Jobs;

/// <summary>A plan that has been read for two versions of its Service, and found fit to run both at once.</summary>
internal sealed class VersionsJob
{
    private readonly CmdletContext context;
    private readonly PlanJob candidate;
    private readonly Plan baseline;
    private readonly FreshPairsOptions options;
    private readonly string root;

    /// <param name="options">The parameters that shape a load are added to these.</param>
    public VersionsJob(CmdletContext context, PlanOptions planOptions, FreshPairsOptions options, bool force)
    {
        this.context = context;
        if (planOptions.BaseUri is { } address)
        {
            throw address.Error("both versions of the service are started here, so there is no address to give.");
        }

        planOptions = planOptions with { JudgedBy = [.. options.Rules, .. options.Tolerance.Texts] };
        candidate = PlanJob.Read(context, planOptions, force);
        var service =
            Plan.Service
            ?? throw new PerfOpsException(
                "Comparing commits needs a plan with a Service, which says how to build and start each. "
                    + "New-PerfPlan proposes one, and docs/plans.md lists its keys."
            );
        root =
            GitCheckout.RootOf(Path.GetDirectoryName(candidate.File) ?? service.Folder)
            ?? throw new PerfOpsException("Comparing commits needs a plan that lies in a git repository.");
        baseline = PlanJob.Read(context, planOptions, force, isBaseline: true).Plan;
        RefuseSameTarget(service, baseline.Service!);
        Threshold.RefuseBackOff(Plan.Thresholds, "both sides of a comparison must get the same load");
        context.WarnAll([ReplacedLoad.Warning(Plan, "A comparison")]);
        this.options = WithLoad(options, planOptions) with
        {
            Tolerance = options.Tolerance.WithSensitivity(Plan.RequiresSensitivity),
        };
        if (ToleranceValidator.Problems(options.Tolerance, Plan.StatedSeries).FirstOrDefault() is { } misfit)
        {
            throw new PerfOpsException(misfit);
        }
    }

    public Plan Plan => candidate.Plan;

    /// <param name="versions">Such as "the working tree with main".</param>
    public string Describe(string versions)
    {
        string[] lines =
        [
            $"Compare {versions} on '{Plan.Name}', in fresh pairs of processes.",
            .. PlanPreview.DescribeService(Plan),
            $"Load: {RoundLoad.Describe(Plan, options.KeepsLoad)}, for at most {Durations.Format(options.MaxDuration)}",
            .. Plan.Rules.Concat(options.Rules).Select(rule => $"Threshold: {rule}"),
        ];
        return string.Join("\n  ", lines);
    }

    public string DescribeAgainst(string against) => Describe($"the working tree with its merge base with {against}");

    public PerfResult RunAgainst(string against, Measurement measurement)
    {
        string?[] files = [candidate.File, context.Paths.ResolveOptional(context.Read<ToleranceOptions>().Tolerance)];
        return Run(
            measurement,
            (older, newer) =>
                new MergeBaseTest(root, against, older, newer, options) { SettingFiles = [.. files.OfType<string>()] }
        );
    }

    public PerfResult Bisect(string good, string bad, Measurement measurement) =>
        Run(measurement, (older, newer) => new BisectionTest(root, good, bad, older, newer, options));

    // The load in a plan is meant for one version by itself. One on the same command is meant for this test.
    private FreshPairsOptions WithLoad(FreshPairsOptions given, PlanOptions planOptions)
    {
        var load = planOptions.Load;
        var hasRuleOnRate = Plan
            .Rules.Concat(given.Rules)
            .Any(rule => RuleParser.ParseAhead(rule).Metric.Name == MetricCatalog.Rps.Name);
        var isLoadGiven =
            (load.Rate ?? load.Users ?? load.Pacing ?? load.Stage ?? load.Arrivals ?? (object?)load.MaxInFlight)
            is not null;
        var hasOwnLoad =
            Plan.Profile is not null || Plan.Groups.Any(group => group.Load.Stages != Profile.Smoke.Stages);
        if (planOptions.Test.Repeat > given.MaxPairs)
        {
            throw new PerfOpsException($"-MaxRepeat {given.MaxPairs} is below -Repeat {planOptions.Test.Repeat}.");
        }

        return given with
        {
            KeepsLoad = isLoadGiven || (hasRuleOnRate && hasOwnLoad),
            PairDuration = load.Duration ?? given.PairDuration,
            MinPairs = planOptions.Test.Repeat ?? given.MinPairs,
        };
    }

    // Each of these would have both sides measure the same code, and always pass.
    private void RefuseSameTarget(ServicePlan newer, ServicePlan older)
    {
        if (newer.Address == older.Address)
        {
            throw new PerfOpsException(
                "Two versions cannot share a port. Put {{port}} in the plan's BaseUri, or leave that out."
            );
        }

        if (!Plan.MeasuredSteps.Any(step => step.UsesBaseUri))
        {
            throw new PerfOpsException(
                "No step of the plan is a path under the base URL, so both sides would do the very same."
            );
        }

        if (
            GitCheckout.RootOf(newer.Folder) is not { } holder
            || !$"{holder}{Path.DirectorySeparatorChar}".StartsWith(
                root + Path.DirectorySeparatorChar,
                StringComparison.Ordinal
            )
        )
        {
            throw new PerfOpsException(
                $"The service's Folder lies outside {root}, so both sides would run the same code."
            );
        }

        if (
            newer
                .Start.Line.Split(' ', '"', '\'', '=')
                .Any(word => word.StartsWith(root + Path.DirectorySeparatorChar, StringComparison.Ordinal))
        )
        {
            throw new PerfOpsException(
                $"The service's Start names {root}, so both sides would run the working tree. Use a relative path."
            );
        }
    }

    private PerfResult Run(Measurement measurement, Func<ServiceVersion, ServiceVersion, ITest> createTest)
    {
        // The live page and the metric outputs follow the candidate alone.
        using var scripts = new RunspaceScriptHost(baseline, context.Paths.Folder);
        return candidate.Run(
            measurement,
            services =>
            {
                services = services with { ReadsServiceCounters = JudgesGarbageCollector() };
                var older = new ServiceVersion(baseline, services with { Scripts = scripts, Live = null, Show = null });
                return createTest(older, new ServiceVersion(Plan, services));
            },
            applyRules: soFar => RuleEvaluator.ApplyLeniently(soFar, options.Rules)
        );
    }

    // Its counters cost the service processor time, so they are read only when something goes by them.
    private bool JudgesGarbageCollector() =>
        Plan
            .Rules.Concat(options.Rules)
            .Concat(options.Tolerance.Texts)
            .Any(text => text.Contains("gc_", StringComparison.OrdinalIgnoreCase));
}
