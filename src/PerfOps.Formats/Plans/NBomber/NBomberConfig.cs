using PerfOps.Plans;
using PerfOps.Plans.Readers;

namespace PerfOps.Formats.Plans.NBomber;

/// <summary>
/// Applies an NBomber JSON configuration to a plan's scenarios, by name. It beats the plan, and parameters beat it.
/// </summary>
internal sealed class NBomberConfig
{
    private readonly DiagnosticBag diagnostics = new();
    private readonly List<string> ignored = [];
    private readonly Fields top;
    private readonly Fields? global;
    private readonly List<Fields> settings;

    public NBomberConfig(DataNode document)
    {
        top = Honour(new Field(document, ""), "TestName", "TargetScenarios", "GlobalSettings", "ClusterSettings");
        global = top["GlobalSettings"] is { } table ? Honour(table, "ScenariosSettings", "GlobalCustomSettings") : null;
        settings =
        [
            .. (global?["ScenariosSettings"]?.Items() ?? []).Select(item =>
                Honour(
                    item,
                    "ScenarioName",
                    "WarmUpDuration",
                    "LoadSimulationsSettings",
                    "ThresholdSettings",
                    "MaxFailCount",
                    "CustomSettings"
                )
            ),
        ];
    }

    /// <summary>The custom settings, which steps can use as variables.</summary>
    public IEnumerable<string> VariableNames => settings.Append(null).SelectMany(own => Variables(own).Keys);

    /// <param name="parameters">Keyed as a plan is.</param>
    public Plan ApplyTo(Plan plan, Fields parameters)
    {
        var names = plan.Scenarios.Select(scenario => scenario.Name).ToList();
        var targets = parameters[SelectionReader.Key] is null ? TargetScenarios(names) : names;
        var own = ByScenario([.. names, .. plan.Selection?.LeftOut ?? []], targets);
        var testName = parameters["Name"] is null && top["TestName"] is { } name ? StepReader.ReadName(name) : null;
        plan = plan with
        {
            Name = testName is null ? plan.Name : plan.Selection?.NameOfPart(testName) ?? testName,
            Scenarios =
            [
                .. plan
                    .Scenarios.Where(scenario => targets.Contains(scenario.Name))
                    .Select(scenario => Apply(scenario, own.GetValueOrDefault(scenario.Name), parameters)),
            ],
        };
        var warmUp = Shared(own.Values, "WarmUpDuration", field => field.Duration(), plan, "the longest");
        var maxFailures = Shared(own.Values, "MaxFailCount", field => -field.Whole(1, 1L << 40), plan, "the lowest");
        var thresholds = plan.Scenarios.SelectMany(scenario =>
            diagnostics.Each(
                own.GetValueOrDefault(scenario.Name)?["ThresholdSettings"],
                item => ThresholdSettings.Read(item, scenario, plan)
            )
        );
        plan = plan with
        {
            WarmUp = parameters["WarmUp"] is null ? warmUp ?? plan.WarmUp : plan.WarmUp,
            MaxFailures = parameters["MaxFailures"] is null ? -maxFailures ?? plan.MaxFailures : plan.MaxFailures,

            // A threshold of the plan on a scenario that no longer runs could only fail.
            Thresholds =
            [
                .. plan.Thresholds.Where(one =>
                    one.Rule.AppliesToTotal
                    || plan.Series.Any(series => one.Rule.Selects(series.Name))
                    || targets.Exists(one.Rule.SelectsJourney)
                ),
                .. thresholds,
            ],
            Secrets = plan.Secrets.With(
                plan.Scenarios.SelectMany(scenario => scenario.Settings!)
                    .Where(pair => Secrets.IsSecretName(pair.Key))
                    .Select(pair => $"{pair.Value}")
            ),
        };
        diagnostics.ThrowIfAny();
        string[] unheeded =
            ignored.Count == 0
                ? []
                : [$"{top.Owner.At.Source}: these settings are not honoured: {string.Join(", ", ignored.Distinct())}."];
        return plan with { Warnings = [.. plan.Warnings, .. diagnostics.Warnings, .. unheeded] };
    }

    private Fields Honour(Field table, params string[] keys)
    {
        ignored.AddRange(
            table
                .Entries()
                .Select(pair => pair.Entry.Key)
                .Except([.. keys, "$schema"], StringComparer.OrdinalIgnoreCase)
        );
        return table.OpenMap();
    }

    private Dictionary<string, Fields> ByScenario(List<string> names, List<string> targets)
    {
        var own = new Dictionary<string, Fields>(StringComparer.OrdinalIgnoreCase);
        foreach (var fields in settings)
        {
            var name = fields.Required("ScenarioName");
            if (!names.Contains(name.Text(), StringComparer.OrdinalIgnoreCase))
            {
                diagnostics.Warn(
                    name.Error(
                        $"there is no scenario '{name.Text()}', so its settings are not honoured. "
                            + $"{Suggestion.For(name.Text(), names)}"
                    ).Message
                );
            }
            else if (
                targets.Contains(name.Text(), StringComparer.OrdinalIgnoreCase) && !own.TryAdd(name.Text(), fields)
            )
            {
                diagnostics.Add(name.Error("this scenario has settings already."));
            }
        }

        return own;
    }

    private Scenario Apply(Scenario scenario, Fields? own, Fields parameters)
    {
        scenario = scenario with { Settings = Variables(own) };
        if (
            own?["LoadSimulationsSettings"] is not { } list
            || diagnostics.Try(() => new Simulations(diagnostics.Warn).Read(list)) is not [var first, .. var later]
        )
        {
            return scenario;
        }

        if (LoadReader.StatesLoad(parameters) || parameters["Duration"] is not null)
        {
            diagnostics.Warn($"The load that the parameters give replaces the simulations of '{scenario.Name}'.");
            return scenario;
        }

        LoadShape Paced(LoadShape load) =>
            load.Model == LoadModel.Closed
                ? load with
                {
                    Pacing = parameters["Pacing"]?.Duration() ?? load.Pacing,
                }
                : load;

        return scenario with
        {
            Load = Paced(first),
            LaterLoads = [.. later.Select(Paced)],
        };
    }

    // NBomber has these for each scenario, and a plan has one for all.
    private T? Shared<T>(IEnumerable<Fields> own, string key, Func<Field, T> read, Plan plan, string which)
        where T : struct
    {
        var values = own.Select(fields => fields[key])
            .OfType<Field>()
            .Select(field => diagnostics.Try(() => (T?)read(field)))
            .OfType<T>()
            .ToList();
        if (
            values.Count > 0
            && plan.Scenarios.Count > 1
            && (values.Distinct().Count() > 1 || values.Count < plan.Scenarios.Count || key == "MaxFailCount")
        )
        {
            diagnostics.Warn($"{key} applies to all scenarios together, so {which} is used.");
        }

        return values.Count == 0 ? null : values.Max();
    }

    private Dictionary<string, object> Variables(Fields? own) =>
        new[] { own?["CustomSettings"], global?["GlobalCustomSettings"] }
            .OfType<Field>()
            .SelectMany(table => table.Entries())
            .Where(pair => pair.Value.Node is not ScalarNode { Kind: ScalarKind.Null })
            .DistinctBy(pair => pair.Entry.Key, StringComparer.OrdinalIgnoreCase)
            .ToDictionary(
                pair => pair.Entry.Key,
                pair => FeedReader.ValueOf(pair.Value),
                StringComparer.OrdinalIgnoreCase
            );

    /// <summary>
    /// The scenarios to run: those that the file names, else those that it places on hosts, else all.
    /// </summary>
    private List<string> TargetScenarios(List<string> names)
    {
        if (top["TargetScenarios"]?.Items() is [_, ..])
        {
            return diagnostics.Each(top["TargetScenarios"], item => item.Choice("scenario", names));
        }

        var placed = ClusterSettings.Read(top.Owner.Node)?.Placement?.Values.SelectMany(scenarios => scenarios) ?? [];
        var targets = names.FindAll(name => placed.Contains(name, StringComparer.OrdinalIgnoreCase));
        return targets.Count > 0 ? targets : names;
    }
}
