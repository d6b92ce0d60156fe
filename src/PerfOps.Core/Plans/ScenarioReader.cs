using System.Text.Json;
using PerfOps.Documents;
using PerfOps.Results;

namespace PerfOps.Plans;

internal sealed class ScenarioReader(PlanContext context, StepReader steps, LoadReader loads)
{
    private readonly HashSet<string> names = new(StringComparer.OrdinalIgnoreCase);
    private int count;

    private Problems Problems => context.Problems;

    public List<Scenario> Read(Field list, VariableLedger ledger, LoadShape shared) =>
        list.Items().Count > 0
            ? Problems.Each(list, item => Read(item.Map(PlanKeys.Scenario, Problems), ledger.Branch(), shared))
            : throw list.Error("a plan needs at least one scenario.");

    private Scenario? Read(Fields fields, VariableLedger ledger, LoadShape shared)
    {
        count++;
        var feed = Problems.Try(() => new FeedReader(context).Read(fields));
        ledger.Add(feed?.Columns ?? []);
        ledger.IsOpen |= feed is null && fields["Feed"] is not null;

        var userSetup = steps.Read(fields["UserSetup"], ledger);
        var userTeardown = steps.Read(fields["UserTeardown"], ledger.Branch());
        var list = fields.Required("Steps");
        var scenario = new Scenario(
            "",
            Problems.Try(() => fields["Weight"]?.Number(0.001, 1_000_000)) ?? 1,
            steps.Read(list, ledger, fields)
        )
        {
            Load = loads.ReadOwn(fields),
            Feed = feed,
            Parameters = Problems.Try(() =>
                fields["Parameters"] is { } table ? JsonBody.Table(table) : (JsonElement?)null
            ),
            UserSetup = userSetup,
            UserTeardown = userTeardown,
        };
        if (scenario.Measured.Count == 0)
        {
            return scenario.Steps.Count < list.Items().Count
                ? null
                : throw list.Error("a scenario needs at least one step that is no pause.");
        }

        var name = Problems.Try(() => fields["Name"] is { } given ? StepReader.ReadName(given) : null);
        scenario = scenario with { Name = name ?? (scenario.Measured is [var only] ? only.Name : $"scenario{count}") };
        Check(fields, scenario, scenario.Load ?? shared);
        return scenario;
    }

    private void Check(Fields fields, Scenario scenario, LoadShape load)
    {
        var own = scenario
            .Measured.Select(scenario.SeriesName)
            .Concat(scenario.Measured.Count > 1 ? [scenario.Name] : []);
        foreach (var repeated in own.Where(name => !names.Add(name)))
        {
            Problems.Add(
                fields.Owner.Error($"two steps would both be reported as '{repeated}'. Give each its own Name.")
            );
        }

        if (fields["Weight"] is { } weight && LoadReader.StatesLoad(fields))
        {
            Problems.Add(weight.Error("a scenario has either a weight or a load of its own."));
        }

        if (
            scenario.Feed is { Order: FeedOrder.PerUser } feed
            && load.Model == LoadModel.Closed
            && load.Peak > feed.Rows.Count
        )
        {
            Problems.Add(
                fields
                    .Required("Feed")
                    .Error(
                        $"{Figures.Number(load.Peak)} users need a row each, and the feed has {Figures.Count(feed.Rows.Count)}."
                    )
            );
        }
    }
}
