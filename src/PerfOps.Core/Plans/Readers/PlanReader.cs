using PerfOps.Parsing;
using PerfOps.Protocols.Http;
using PerfOps.Results;

namespace PerfOps.Plans.Readers;

/// <summary>Makes a plan from data, with parameters on top. It sends nothing, and finds every fault in one pass.</summary>
internal sealed class PlanReader(PlanContext context, bool isInspection)
{
    private static readonly TimeSpan DefaultWaitTimeout = TimeSpan.FromSeconds(60);

    private DiagnosticBag Diagnostics => context.Diagnostics;

    /// <param name="name">Null to name the plan after its scenarios.</param>
    /// <param name="parameters">Keyed as a plan is.</param>
    public static Plan Read(DataNode document, string? name, Fields parameters, PlanEnvironment planEnvironment)
    {
        var diagnostics = new DiagnosticBag();
        var plan = TryRead(document, name, parameters, planEnvironment, diagnostics);
        diagnostics.ThrowIfAny();
        return plan! with { Warnings = diagnostics.Warnings };
    }

    /// <returns>A plan that is fit to run only if no error was added.</returns>
    public static Plan? TryRead(
        DataNode document,
        string? name,
        Fields parameters,
        PlanEnvironment planEnvironment,
        DiagnosticBag diagnostics
    ) =>
        diagnostics.Try(() =>
        {
            var context = new PlanContext(
                new Field(document, "").Map(PlanKeys.Plan, diagnostics),
                parameters,
                planEnvironment,
                diagnostics
            );
            return new PlanReader(context, planEnvironment.IsInspection).Build(name, planEnvironment.LaterVariables);
        });

    private Plan Build(string? defaultName, IEnumerable<string> laterVariables)
    {
        var loads = new LoadReader(context);
        var load = loads.ReadShared();
        var connection = new ConnectionReader(context).Read();
        var requests = new HttpStepReader(context, connection, isInspection);
        var steps = new StepReader(context, requests, connection);
        var variables = new VariableScope(context.Plan.Owner.Node);
        variables.Add(laterVariables);
        var beforeSetup = variables.Branch();
        var setup = steps.Read(context.Setting("Setup"), variables);
        BrokerStep? queue = null;
        var scenarios = Diagnostics.Try(() =>
        {
            if (context.Setting("Queue") is not { } stated)
            {
                return new ScenarioReader(context, steps, loads).Read(
                    context.Plan.Required("Scenarios"),
                    variables,
                    load
                );
            }

            (queue, load, var publishes) = context.Plan["Scenarios"] is null
                ? context.Messaging(stated).ReadQueue(context, connection, load)
                : throw stated.Error(
                    "a plan has either Scenarios or a Queue. In a scenario, use Publish and Consume steps."
                );
            return publishes ? [new Scenario(queue.Name, 1, [queue])] : [];
        }) ?? [];
        var profile = loads.ReadProfile(context.Parameters) ?? loads.ReadProfile(context.Plan);
        var plan = new Plan
        {
            Name = Diagnostics.Try(() => context.Setting("Name") is { } name ? StepReader.ReadName(name) : null)
                ?? defaultName
                ?? (queue is null ? null : "queue")
                ?? string.Join(", ", scenarios.Take(3).Select(scenario => scenario.Name))
                    + (scenarios.Count > 3 ? $" and {scenarios.Count - 3} more" : ""),
            Load = load,
            Scenarios = scenarios,
            Queue = queue,
            Connection = connection,
            Setup = setup,
            Teardown = steps.Read(context.Setting("Teardown"), variables),
            Watch = new WatchReader(context).Read(),
            Profile = profile,
            Engine = context.Read("Engine", field => field.Choice<HttpEngine>("engine")) ?? HttpEngine.Auto,
            Goal = context.Read("Goal", field => field.Choice<Goal>("goal")) ?? profile?.Goal,
            Breaks = new BreakingPoint(
                context.Read("BreakLatency", field => field.PositiveDuration()) ?? TimeSpan.FromSeconds(2),
                context.Read("BreakErrorPercent", field => field.Number(0, 100))
                    ?? VerdictCalculator.DefaultMaxErrorPercent
            ),
            WarmUp = context.Read("WarmUp", field => field.Duration())
                ?? (profile is null ? TimeSpan.Zero : Profile.WarmUp),
            Repeat = (int)(context.Read("Repeat", field => field.Whole(1, 1000)) ?? 1),
            IsRepeatStated = context.Setting("Repeat") is not null,
            Seed = context.Read("Seed", field => field.Whole(0, 1L << 48)),
            MaxFailures = context.Read("MaxFailures", field => field.Whole(1, 1L << 40)),
            WaitFor = Diagnostics.Try(() => ReadWaitFor(requests, beforeSetup, scenarios)),
            WaitTimeout = context.Read("WaitTimeout", field => field.PositiveDuration()) ?? DefaultWaitTimeout,
            Thresholds = [],
            Secrets = context.Templates.Secrets,
        };
        CheckLoad(plan);

        var isWhole = queue is not null || context.Plan["Scenarios"]?.Items().Count == scenarios.Count;
        var thresholds = new[] { context.Plan, context.Parameters }.SelectMany(level =>
            Diagnostics.Each(level["Thresholds"], item => ThresholdReader.Read(item, plan, Diagnostics, isWhole))
        );
        return plan with { Thresholds = [.. thresholds] };
    }

    private HttpStep? ReadWaitFor(HttpStepReader requests, VariableScope variables, List<Scenario> scenarios)
    {
        var first = scenarios.SelectMany(scenario => scenario.Steps).OfType<HttpStep>().FirstOrDefault()?.Address;
        var ownOrigin = first is { Base: null, Example: { } example } ? new Uri(example, "/") : null;
        return context.Setting("WaitFor") is { } path
            ? requests.Read(new Fields(path, [("Path", path)]), variables, ownOrigin)
            : null;
    }

    private void CheckLoad(Plan plan)
    {
        foreach (var (load, scenarios) in plan.Groups)
        {
            var most = load.Model == LoadModel.Open ? Math.Ceiling(load.AreaUntil(load.Duration)) : double.MaxValue;
            var isTooSmall = Math.Min(most, load.Iterations ?? long.MaxValue) < scenarios.Count;
            if (isTooSmall && !Overtime.Apply(plan, load).HasOvertime)
            {
                Diagnostics.Add(
                    context.Plan.Owner.Error(
                        $"the load ({load}) is too small to run each of the {scenarios.Count} scenarios once."
                    )
                );
            }
        }
    }
}
