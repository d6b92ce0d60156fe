using System.Text.Json;
using PerfOps.Parsing;
using PerfOps.Text;

namespace PerfOps.Plans.Readers;

/// <summary>Reads a plan's scenarios.</summary>
internal sealed class ScenarioReader(PlanContext context, StepReader steps, LoadReader loads)
{
    private readonly HashSet<string> names = new(StringComparer.OrdinalIgnoreCase);
    private int count;

    /// <summary>
    /// The rules that the scenarios state for themselves. They are read once the whole plan is known.
    /// </summary>
    public List<(Scenario Scenario, Field Rule)> Thresholds { get; } = [];

    private DiagnosticBag Diagnostics => context.Diagnostics;

    /// <param name="chosen">The items of the list to read; null for all.</param>
    public List<Scenario> Read(Field list, IReadOnlyList<Field>? chosen, VariableScope variables, LoadShape shared)
    {
        if (list.Items().Count == 0)
        {
            throw list.Error("a plan needs at least one scenario.");
        }

        Scenario? ReadItem(Field item) => Read(item.Map(PlanKeys.Scenario, Diagnostics), variables.Branch(), shared);
        return [.. (chosen ?? list.Items()).Select(item => Diagnostics.Try(() => ReadItem(item))).OfType<Scenario>()];
    }

    private Scenario? Read(Fields fields, VariableScope variables, LoadShape shared)
    {
        count++;
        var setup = steps.Read(fields["Setup"], variables);
        var teardown = steps.Read(fields["Teardown"], variables.Branch());
        var feed = Diagnostics.Try(() => new FeedReader(context).Read(fields));
        variables.Add(feed?.Columns ?? []);
        context.Templates.Variables.Declare(feed?.Columns ?? []);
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
            WarmUp = context.Parameters["WarmUp"] is null ? Diagnostics.Try(() => fields["WarmUp"]?.Duration()) : null,
            MaxFailures = Diagnostics.Try(() => fields["MaxFailures"]?.Whole(1, PlanLimits.MaxCount)),
            Setup = setup,
            Teardown = teardown,
            UserSetup = userSetup,
            UserTeardown = userTeardown,
        };
        if (scenario.Measured.Count == 0)
        {
            if (Diagnostics.Errors.Count > 0)
            {
                return null;
            }

            throw list.Error("a scenario needs at least one step that is no pause, and is timed.");
        }

        var name = Diagnostics.Try(() => fields["Name"] is { } given ? StepReader.ReadName(given) : null);
        scenario = name is null ? WithDefaultName(scenario) : scenario with { Name = name };
        Check(fields, scenario, scenario.Load ?? shared);
        Thresholds.AddRange((fields["Thresholds"]?.Items() ?? []).Select(rule => (scenario, rule)));
        return scenario;
    }

    private Scenario WithDefaultName(Scenario scenario) =>
        scenario.Measured switch
        {
            [{ FormerName: { } former } only] when names.Contains(only.Name) => scenario with { Name = former },
            [var only] => scenario with { Name = only.Name, FormerName = only.FormerName },
            _ => scenario with { Name = $"scenario{count}" },
        };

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
