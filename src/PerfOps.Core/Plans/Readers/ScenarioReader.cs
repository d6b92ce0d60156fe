using System.Text.Json;
using PerfOps.Parsing;
using PerfOps.Text;

namespace PerfOps.Plans.Readers;

/// <summary>Reads a plan's scenarios.</summary>
internal sealed class ScenarioReader(PlanContext context, StepReader steps, LoadReader loads)
{
    private readonly HashSet<string> names = new(StringComparer.OrdinalIgnoreCase);
    private int count;

    private DiagnosticBag Diagnostics => context.Diagnostics;

    public List<Scenario> Read(Field list, VariableScope variables, LoadShape shared)
    {
        if (list.Items().Count == 0)
        {
            throw list.Error("a plan needs at least one scenario.");
        }

        return Diagnostics.Each(list, item =>
            Read(item.Map(PlanKeys.Scenario, Diagnostics), variables.Branch(), shared)
        );
    }

    private Scenario? Read(Fields fields, VariableScope variables, LoadShape shared)
    {
        count++;
        var feed = Diagnostics.Try(() => new FeedReader(context).Read(fields));
        variables.Add(feed?.Columns ?? []);
        variables.IsOpen |= feed is null && fields["Feed"] is not null;

        var userSetup = steps.Read(fields["UserSetup"], variables);
        var userTeardown = steps.Read(fields["UserTeardown"], variables.Branch());
        var list = fields.Required("Steps");
        var scenario = new Scenario(
            "",
            Diagnostics.Try(() => fields["Weight"]?.Number(PlanLimits.MinWeight, PlanLimits.MaxWeight)) ?? 1,
            steps.Read(list, variables, fields)
        )
        {
            Load = loads.ReadOwn(fields),
            Feed = feed,
            Parameters = Diagnostics.Try(() =>
                fields["Parameters"] is { } table ? JsonBody.Table(table) : (JsonElement?)null
            ),
            UserSetup = userSetup,
            UserTeardown = userTeardown,
        };
        if (scenario.Measured.Count == 0)
        {
            if (Diagnostics.Errors.Count > 0)
            {
                return null;
            }

            throw list.Error("a scenario needs at least one step that is no pause.");
        }

        var name = Diagnostics.Try(() => fields["Name"] is { } given ? StepReader.ReadName(given) : null);
        scenario = scenario with { Name = name ?? (scenario.Measured is [var only] ? only.Name : $"scenario{count}") };
        Check(fields, scenario, scenario.Load ?? shared);
        return scenario;
    }

    private void Check(Fields fields, Scenario scenario, LoadShape load)
    {
        var own = scenario.Measured.Select(scenario.SeriesName).Concat(scenario.SpanNames).ToList();
        if (scenario.HasJourney)
        {
            // A scenario of several steps is a series too.
            own.Add(scenario.Name);
        }

        foreach (var repeated in own.Where(name => !names.Add(name)))
        {
            Diagnostics.Add(
                fields.Owner.Error($"two steps would both be reported as '{repeated}'. Give each its own Name.")
            );
        }

        if (fields["Weight"] is { } weight && LoadReader.StatesLoad(fields))
        {
            Diagnostics.Add(weight.Error("a scenario has either a weight or a load of its own."));
        }

        if (
            scenario.Feed is { Order: FeedOrder.PerUser } feed
            && load.Model == LoadModel.Closed
            && load.Peak > feed.Rows.Count
        )
        {
            Diagnostics.Add(
                fields
                    .Required("Feed")
                    .Error(
                        $"{NumberFormat.Number(load.Peak)} users need a row each, "
                            + $"and the feed has {NumberFormat.Count(feed.Rows.Count)}."
                    )
            );
        }
    }
}
