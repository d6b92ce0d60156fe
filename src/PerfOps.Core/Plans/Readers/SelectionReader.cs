using PerfOps.Parsing;
using PerfOps.Results;
using PerfOps.Text;
using PerfOps.Thresholds;

namespace PerfOps.Plans.Readers;

/// <summary>
/// Works out what the parameter Only leaves of a plan: its scenarios, their share of the load, and the rules that can
/// still be judged. The other scenarios are only inspected, so their secrets and feeds need not be at hand.
/// </summary>
internal sealed class SelectionReader
{
    public const string Key = "Only";

    private static readonly string[] LevelKeys = ["Profile", "Stages", "Rate", "Users"];

    private readonly Plan whole;
    private readonly List<Scenario> chosen;

    private SelectionReader(Plan whole, List<Scenario> chosen, Field list)
    {
        this.whole = whole;
        this.chosen = chosen;
        var names = chosen.ConvertAll(scenario => scenario.Name);
        Selection = new(names, [.. whole.Scenarios.Select(scenario => scenario.Name).Except(names)], whole.Series);
        Items =
        [
            .. list.Items()
                .Zip(whole.Scenarios)
                .Where(one => chosen.Contains(one.Second))
                .Select(one => Named(one.First, one.Second)),
        ];
    }

    public ScenarioSelection Selection { get; }

    /// <summary>The chosen ones among the plan's Scenarios.</summary>
    public IReadOnlyList<Field> Items { get; }

    /// <param name="inspect">Reads the whole plan as Test-PerfPlan does.</param>
    /// <returns>Null when the patterns choose every scenario.</returns>
    public static SelectionReader? Read(Field only, Fields plan, Func<DiagnosticBag, Plan?> inspect)
    {
        if (plan["Queue"] is not null)
        {
            throw only.Error("a queue run has no scenarios to choose from.");
        }

        var list = plan.Required("Scenarios");
        var faults = new DiagnosticBag();
        if (
            inspect(faults) is not { } whole
            || whole.Scenarios.Count != list.Items().Count
            || whole.Scenarios.Count == 0
        )
        {
            throw new PerfOpsException(string.Join('\n', faults.Errors));
        }

        var names = whole.Scenarios.Select(scenario => scenario.Name).ToList();
        var known = $"The plan has {Excerpts.List(names, 30, name => $"'{name}'")}.";
        var patterns = only.Items().Select(item => item.Text().Trim()).ToList();
        if (patterns.Count == 0)
        {
            throw only.Error($"name at least one scenario. {known}");
        }

        if (patterns.Find(pattern => !names.Exists(name => Rule.Matches(pattern, name))) is { } stray)
        {
            throw only.Error($"no scenario matches '{stray}'. {known}");
        }

        var chosen = whole.Scenarios.Where(one => patterns.Exists(pattern => Rule.Matches(pattern, one.Name))).ToList();
        return chosen.Count == names.Count ? null : new SelectionReader(whole, chosen, list);
    }

    /// <summary>
    /// The chosen scenarios keep the load that they have in the whole plan, since a rare one may not bear the total.
    /// A level or a count among the parameters is meant for them alone.
    /// </summary>
    public LoadShape ShareOf(LoadShape load, Fields parameters)
    {
        var sharers = chosen.FindAll(one => one.Load is null);
        if (sharers.Count == 0)
        {
            return load;
        }

        var share =
            sharers.Sum(one => one.Weight) / whole.Scenarios.Where(one => one.Load is null).Sum(one => one.Weight);
        double Whole(double amount) => Math.Ceiling(Math.Round(amount * share, 9));

        // Every scenario of a plan gets a turn, however small its weight.
        var shareOfRate = Math.Min(1, Math.Max(share, sharers.Count / load.AreaUntil(load.Duration)));
        double Level(double level) => load.Model == LoadModel.Open ? Math.Round(level * shareOfRate, 9) : Whole(level);

        List<Stage> stages = [.. load.Stages.Select(one => one with { From = Level(one.From), To = Level(one.To) })];
        var keepsLevel = LevelKeys.Any(key => parameters[key] is not null) || stages.SequenceEqual(load.Stages);
        return load with
        {
            Stages = keepsLevel ? load.Stages : stages,
            Iterations =
                parameters["Iterations"] is null && load.Iterations is { } count
                    ? Math.Max(sharers.Count, (long)Whole(count))
                    : load.Iterations,
        };
    }

    /// <summary>
    /// The text of one of the plan's own rules, if only the whole plan could meet it; otherwise null.
    /// </summary>
    public string? RuleOfWhole(Field item, Plan part)
    {
        var faults = new DiagnosticBag();
        var rule = faults.Try(() => ThresholdReader.Read(item, whole, faults, isWhole: true))?.Rule;
        return rule is not null && faults.Errors.Count == 0 && NeedsWhole(rule, part) ? rule.Text : null;
    }

    // A scenario with no name of its own may be named after its place.
    private static Field Named(Field item, Scenario scenario)
    {
        if (item.Node is not MapNode map || map["Name"] is not null || scenario.FormerName is not null)
        {
            return item;
        }

        var name = new MapEntry("Name", map.At, new ScalarNode(map.At, ScalarKind.Text, scenario.Name));
        return item with { Node = map with { Entries = [.. map.Entries, name] } };
    }

    private static bool MayGive(Plan plan, string metric) =>
        ProtocolMetrics.IsOfStream(metric)
            ? plan.AllSteps.Any(step => step.MayStream || step.AddsMetrics)
            : plan.AddsMetrics || ProtocolMetrics.Includes(metric) || MetricCatalog.Find(metric) is not null;

    private bool NeedsWhole(Rule rule, Plan part) =>
        rule is { AppliesToTotal: false, Selector: not null }
            ? !ThresholdReader.SelectsAny(rule, part)
            : rule.NeedsFullLoad || (MayGive(whole, rule.Metric.Name) && !MayGive(part, rule.Metric.Name));
}
