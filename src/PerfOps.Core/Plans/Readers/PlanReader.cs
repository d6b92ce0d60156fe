using PerfOps.Parsing;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Plans.Readers;

/// <summary>
/// Makes a plan from data, with parameters on top. It sends nothing, and finds every fault in one pass.
/// </summary>
internal sealed class PlanReader
{
    private const int MaxScenariosInName = 3;

    private static readonly TimeSpan DefaultWaitTimeout = TimeSpan.FromSeconds(60);
    private static readonly TimeSpan DefaultBreakLatency = TimeSpan.FromSeconds(2);

    private readonly PlanContext context;
    private readonly LoadReader loads;
    private readonly StepReader steps;
    private readonly ScenarioReader scenarioReader;
    private readonly SelectionReader? only;

    private PlanReader(PlanContext context, SelectionReader? only)
    {
        this.context = context;
        this.only = only;
        loads = new LoadReader(context);
        steps = new StepReader(context);
        scenarioReader = new ScenarioReader(context, steps, loads);
    }

    private DiagnosticBag Diagnostics => context.Diagnostics;

    /// <param name="name">Null to name the plan after its scenarios.</param>
    /// <param name="parameters">Keyed as a plan is.</param>
    public static Plan Read(DataNode document, string? name, Fields parameters, PlanEnvironment environment)
    {
        var diagnostics = new DiagnosticBag();
        var plan = TryRead(document, name, parameters, environment, diagnostics);
        diagnostics.ThrowIfAny();
        return plan! with { Warnings = diagnostics.Warnings };
    }

    /// <returns>A plan that is fit to run only if no error was added.</returns>
    public static Plan? TryRead(
        DataNode document,
        string? name,
        Fields parameters,
        PlanEnvironment environment,
        DiagnosticBag diagnostics
    ) =>
        diagnostics.Try(() =>
        {
            var fields = new Field(document, "").Map(PlanKeys.Plan, diagnostics);
            Plan? InspectWhole(DiagnosticBag faults) =>
                TryRead(
                    document,
                    name,
                    parameters.With(SelectionReader.Key, null),
                    environment with
                    {
                        IsInspection = true,
                    },
                    faults
                );

            var only = parameters[SelectionReader.Key] is { } patterns
                ? SelectionReader.Read(patterns, fields, InspectWhole)
                : null;
            if (only is not null && fields["Scenarios"] is { } all)
            {
                var chosen = new ListNode(all.At, [.. only.Items.Select(item => item.Node)]);
                fields = fields.With("Scenarios", all with { Node = chosen });
            }

            var context = new PlanContext(fields, parameters, environment, diagnostics);
            return new PlanReader(context, only).Build(name, environment.LaterVariables);
        });

    private static string NameAfterContent(PlanContent content)
    {
        if (content.Queue is not null)
        {
            return "queue";
        }

        var names = string.Join(", ", content.Scenarios.Take(MaxScenariosInName).Select(scenario => scenario.Name));
        var unnamed = content.Scenarios.Count - MaxScenariosInName;
        return unnamed > 0 ? $"{names} and {unnamed} more" : names;
    }

    private Plan Build(string? defaultName, IEnumerable<string> laterVariables)
    {
        var parameters = PlanKeys.Plan.Select(key => context.Parameters[key]?.Node).OfType<DataNode>();
        var stated = new ListNode(context.Plan.Owner.At, [context.Plan.Owner.Node, .. parameters]);
        context.Templates.Variables.Declare(VariableScope.NamedIn(stated).Concat(laterVariables));
        var load = loads.ReadShared();
        load = only?.ShareOf(load, context.Parameters) ?? load;
        var connection = context.Connection;
        var variables = new VariableScope(stated);
        variables.Add(laterVariables);
        var variablesBeforeSetup = variables.Branch();
        var setup = steps.Read(context.Setting("Setup"), variables);
        var content = Diagnostics.Try(() => ReadContent(load, variables)) ?? new PlanContent(load, []);
        var profile = loads.ReadProfile(context.Parameters) ?? loads.ReadProfile(context.Plan);
        var name = Diagnostics.Try(() => context.Setting("Name") is { } field ? StepReader.ReadName(field) : null);
        Step ReadProbe(Field path) =>
            context
                .StepKinds.OfType<IReadinessProbeReader>()
                .First()
                .ReadProbe(path, content.Scenarios, context, variablesBeforeSetup);

        var plan = new Plan
        {
            Name = NameOf(name ?? defaultName, content),
            Selection = only?.Selection,
            Load = content.Load,
            Scenarios = content.Scenarios,
            Queue = content.Queue,
            Connection = connection,
            Setup = setup,
            Teardown = steps.Read(context.Setting("Teardown"), variables),
            Watch = new WatchReader(context).Read(),
            Profile = profile,
            Goal = context.Read("Goal", field => field.Choice<Goal>("goal")) ?? profile?.Goal,
            Breaks = ReadBreakingPoint(),
            WarmUp =
                context.Read("WarmUp", field => field.Duration()) ?? (profile is null ? TimeSpan.Zero : Profile.WarmUp),
            Repeat = (int)(context.Read("Repeat", field => field.Whole(1, PlanLimits.MaxRepeat)) ?? 1),
            IsRepeatStated = context.Setting("Repeat") is not null,
            RequiresSensitivity = context.Read("RequireSensitivity", field => field.Boolean()) ?? false,
            KeepsBodies = context.Read("KeepBodies", field => field.Boolean()) ?? false,
            Seed = context.Read("Seed", field => field.Whole(0, PlanLimits.MaxSeed)),
            MaxFailures = context.Read("MaxFailures", field => field.Whole(1, PlanLimits.MaxCount)),
            Service = Diagnostics.Try(() => ReadService(ReadProbe)),
            WaitFor = Diagnostics.Try(() => context.Setting("WaitFor") is { } field ? ReadProbe(field) : null),
            WaitTimeout = context.Read("WaitTimeout", field => field.PositiveDuration()) ?? DefaultWaitTimeout,
            Thresholds = [],
            Secrets = context.Templates.Secrets,
        };
        plan = WithScenarioWarmUps(plan);
        CheckLoad(plan);
        plan = plan with { Diagnosis = Diagnostics.Try(() => new DiagnosisReader(context).Read(plan)) ?? new() };
        plan = plan with { Thresholds = ReadThresholds(plan) };
        UnfilledPlaceholders.Report(context);
        return plan.Collecting(plan.Rules);
    }

    // A name among the parameters is the user's own word for this run.
    private string NameOf(string? stated, PlanContent content) =>
        stated is not null && only is not null && context.Parameters["Name"] is null
            ? only.Selection.NameOfPart(stated)
            : stated ?? NameAfterContent(content);

    private PlanContent ReadContent(LoadShape load, VariableScope variables)
    {
        if (context.Setting("Queue") is not { } queueField)
        {
            var scenarios = scenarioReader.Read(context.Plan.Required("Scenarios"), only?.Items, variables, load);
            return new PlanContent(load, Diagnostics.Try(() => FeedSharing.Apply(scenarios, load)) ?? scenarios);
        }

        if (context.Plan["Scenarios"] is not null)
        {
            throw queueField.Error(
                "a plan has either Scenarios or a Queue. In a scenario, use Publish and Consume steps."
            );
        }

        if (context.StepKinds.OfType<IQueueReader>().FirstOrDefault() is not { } queueReader)
        {
            throw queueField.Error("message brokers need PerfOps.Messaging.dll beside PerfOps.Core.dll.");
        }

        var (queue, producerLoad, publishes) = queueReader.ReadQueue(context, load);
        List<Scenario> producers = publishes ? [new Scenario(queue.Name, Weight: 1, [queue])] : [];
        return new PlanContent(producerLoad, producers, queue);
    }

    private BreakingPoint ReadBreakingPoint() =>
        new(
            context.Read("BreakLatency", field => field.PositiveDuration()) ?? DefaultBreakLatency,
            context.Read("BreakErrorPercent", field => field.Number(0, 100)) ?? VerdictCalculator.DefaultMaxErrorPercent
        );

    private ServicePlan? ReadService(Func<Field, Step> readProbe) =>
        context.ServicePlace is { } place
            ? new ServiceReader(context, place).Read(context.Plan.Required("Service"), readProbe)
            : null;

    private List<Threshold> ReadThresholds(Plan plan)
    {
        var areSeriesKnown = plan.Queue is not null || context.Plan["Scenarios"]?.Items().Count == plan.Scenarios.Count;
        Threshold Read(Field item) => ThresholdReader.Read(item, plan, Diagnostics, areSeriesKnown);

        List<string> ofWhole = [];
        Threshold? ReadOfPlan(Field item)
        {
            if (only?.RuleOfWhole(item, plan) is not { } rule)
            {
                return Read(item);
            }

            ofWhole.Add($"'{rule}'");
            return null;
        }

        var stated = Diagnostics.Each(context.Plan["Thresholds"], ReadOfPlan);
        if (ofWhole.Count > 0)
        {
            Diagnostics.Warn(
                $"-Only leaves these rules unjudged, since they need the whole plan: {string.Join(", ", ofWhole)}."
            );
        }

        return
        [
            .. stated,
            .. scenarioReader
                .Thresholds.Select(own =>
                    Diagnostics.Try(() =>
                        ThresholdReader.Read(own.Rule, plan, Diagnostics, areSeriesKnown, own.Scenario)
                    )
                )
                .OfType<Threshold>(),
            .. Diagnostics.Each(context.Parameters["Thresholds"], Read),
        ];
    }

    /// <summary>The plan with the longest of its scenarios' warm-ups, and each scenario with its own.</summary>
    private Plan WithScenarioWarmUps(Plan plan)
    {
        if (plan.Scenarios.All(scenario => scenario.WarmUp is null))
        {
            return plan;
        }

        List<Scenario> scenarios = [.. plan.Scenarios.Select(one => one with { WarmUp = one.WarmUp ?? plan.WarmUp })];
        if (scenarios.Where(one => one.Load is null).DistinctBy(one => one.WarmUp).Count() > 1)
        {
            const string Problem = "scenarios that share a load share its warm-up. Give one a load of its own.";
            Diagnostics.Add(context.Plan.Required("Scenarios").Error(Problem));
        }

        return plan with
        {
            Scenarios = scenarios,
            WarmUp = scenarios.Max(one => one.WarmUp!.Value),
        };
    }

    private void CheckLoad(Plan plan)
    {
        if (plan.Series.Count is > PlanLimits.MaxSeries and var count)
        {
            var problem =
                $"the plan has {NumberFormat.Count(count)} series, and the limit is "
                + $"{NumberFormat.Count(PlanLimits.MaxSeries)}. Let one step take its paths from a feed.";
            Diagnostics.Add(context.Plan.Owner.Error(problem));
        }

        foreach (var (load, scenarios) in plan.Groups)
        {
            var arrivals = load.Model == LoadModel.Open ? Math.Ceiling(load.AreaUntil(load.Duration)) : double.MaxValue;
            var isTooSmall = Math.Min(arrivals, load.Iterations ?? long.MaxValue) < scenarios.Count;
            if (isTooSmall && !Overtime.Apply(plan, load).HasOvertime)
            {
                var problem = $"the load ({load}) is too small to run each of the {scenarios.Count} scenarios once.";
                Diagnostics.Add(context.Plan.Owner.Error(problem));
            }
        }
    }

    /// <summary>What a plan measures: its scenarios, or its queue with the producers as the one scenario.</summary>
    private sealed record PlanContent(LoadShape Load, List<Scenario> Scenarios, BrokerStep? Queue = null);
}
