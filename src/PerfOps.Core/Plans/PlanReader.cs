using PerfOps.Documents;
using PerfOps.Results;

namespace PerfOps.Plans;

/// <summary>Makes a plan from data, with parameters on top. It sends nothing, and finds every fault in one pass.</summary>
internal sealed class PlanReader(PlanContext context, bool isInspection)
{
    private static readonly TimeSpan DefaultWaitTimeout = TimeSpan.FromSeconds(60);

    private Problems Problems => context.Problems;

    /// <param name="name">Null to name the plan after its scenarios.</param>
    /// <param name="parameters">Keyed as a plan is.</param>
    public static Plan Read(DataNode document, string? name, Fields parameters, PlanSurroundings surroundings)
    {
        var problems = new Problems();
        var plan = TryRead(document, name, parameters, surroundings, problems);
        problems.ThrowIfAny();
        return plan! with { Warnings = problems.Warnings };
    }

    /// <returns>A plan that is fit to run only if no error was added.</returns>
    public static Plan? TryRead(
        DataNode document,
        string? name,
        Fields parameters,
        PlanSurroundings surroundings,
        Problems problems
    ) =>
        problems.Try(() =>
        {
            var context = new PlanContext(
                new Field(document, "").Map(PlanKeys.Plan, problems),
                parameters,
                surroundings,
                problems
            );
            return new PlanReader(context, surroundings.IsInspection).Build(name, surroundings.LaterVariables);
        });

    private Plan Build(string? defaultName, IEnumerable<string> laterVariables)
    {
        var loads = new LoadReader(context);
        var load = loads.ReadShared();
        var connection = new ConnectionReader(context).Read();
        var requests = new RequestReader(context, connection, isInspection);
        var steps = new StepReader(context, requests, connection);
        var ledger = new VariableLedger(context.Plan.Owner.Node);
        ledger.Add(laterVariables);
        var beforeSetup = ledger.Branch();
        var setup = steps.Read(context.Setting("Setup"), ledger);
        BrokerStep? queue = null;
        var scenarios = Problems.Try(() =>
        {
            if (context.Setting("Queue") is not { } stated)
            {
                return new ScenarioReader(context, steps, loads).Read(context.Plan.Required("Scenarios"), ledger, load);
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
            Name = Problems.Try(() => context.Setting("Name") is { } name ? StepReader.ReadName(name) : null)
                ?? defaultName
                ?? (queue is null ? null : "queue")
                ?? string.Join(", ", scenarios.Take(3).Select(scenario => scenario.Name))
                    + (scenarios.Count > 3 ? $" and {scenarios.Count - 3} more" : ""),
            Load = load,
            Scenarios = scenarios,
            Queue = queue,
            Connection = connection,
            Setup = setup,
            Teardown = steps.Read(context.Setting("Teardown"), ledger),
            Watch = new WatchReader(context).Read(),
            Profile = profile,
            Engine = context.Read("Engine", field => field.Choice<Engine>("engine")) ?? Engine.Auto,
            Goal = context.Read("Goal", field => field.Choice<Goal>("goal")) ?? profile?.Goal,
            Breaks = new BreakingPoint(
                context.Read("BreakLatency", field => field.PositiveDuration()) ?? TimeSpan.FromSeconds(2),
                context.Read("BreakErrorPercent", field => field.Number(0, 100)) ?? Judgement.DefaultMaxErrorPercent
            ),
            WarmUp = context.Read("WarmUp", field => field.Duration())
                ?? (profile is null ? TimeSpan.Zero : Profile.WarmUp),
            Repeat = (int)(context.Read("Repeat", field => field.Whole(1, 1000)) ?? 1),
            IsRepeatStated = context.Setting("Repeat") is not null,
            Seed = context.Read("Seed", field => field.Whole(0, 1L << 48)),
            MaxFailures = context.Read("MaxFailures", field => field.Whole(1, 1L << 40)),
            WaitFor = Problems.Try(() => ReadWaitFor(requests, beforeSetup, scenarios)),
            WaitTimeout = context.Read("WaitTimeout", field => field.PositiveDuration()) ?? DefaultWaitTimeout,
            Thresholds = [],
            Secrets = context.Templates.Secrets,
        };
        CheckLoad(plan);

        var isWhole = queue is not null || context.Plan["Scenarios"]?.Items().Count == scenarios.Count;
        var thresholds = new[] { context.Plan, context.Parameters }.SelectMany(level =>
            Problems.Each(level["Thresholds"], item => ThresholdReader.Read(item, plan, Problems, isWhole))
        );
        return plan with { Thresholds = [.. thresholds] };
    }

    private RequestStep? ReadWaitFor(RequestReader requests, VariableLedger ledger, List<Scenario> scenarios)
    {
        var first = scenarios.SelectMany(scenario => scenario.Steps).OfType<RequestStep>().FirstOrDefault()?.Address;
        var ownOrigin = first is { Base: null, Example: { } example } ? new Uri(example, "/") : null;
        return context.Setting("WaitFor") is { } path
            ? requests.Read(new Fields(path, [("Path", path)]), ledger, ownOrigin)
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
                Problems.Add(
                    context.Plan.Owner.Error(
                        $"the load ({load}) is too small to run each of the {scenarios.Count} scenarios once."
                    )
                );
            }
        }
    }
}
