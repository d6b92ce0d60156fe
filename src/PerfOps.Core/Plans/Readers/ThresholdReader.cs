using PerfOps.Parsing;
using PerfOps.Results;
using PerfOps.Text;
using PerfOps.Thresholds;

namespace PerfOps.Plans.Readers;

/// <summary>Reads rules, and refuses those that this plan could never give data for.</summary>
internal static class ThresholdReader
{
    private static readonly TimeSpan DefaultBackOffWindow = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan MaxWindow = TimeSpan.FromMinutes(10);

    /// <param name="isWhole">Whether the plan was read without fault, so that its series are all known.</param>
    /// <param name="owner">The scenario that states the rule, whose steps it names; null for the plan.</param>
    public static Threshold Read(Field item, Plan plan, DiagnosticBag diagnostics, bool isWhole, Scenario? owner = null)
    {
        // Unquoted, "login: p95 < 1s" is a table to YAML.
        if (
            item.Node is MapNode { Entries: [{ Value: ScalarNode rest } only] }
            && !only.Key.Equals("Rule", StringComparison.OrdinalIgnoreCase)
            && rest.Text.AsSpan().ContainsAny("<>=")
        )
        {
            item = item with { Node = rest with { Text = $"{only.Key}: {rest.Text}" } };
        }

        var fields =
            item.Node is MapNode ? item.Map(PlanKeys.Threshold, diagnostics) : new Fields(item, [("Rule", item)]);
        var field = fields.Required("Rule");
        var text = field.Text();
        var startAfter = diagnostics.Try(() => fields["StartAfter"]?.Duration()) ?? TimeSpan.Zero;
        var abortAfter = diagnostics.Try(() => fields["AbortAfter"]?.Whole(1, 1_000_000));
        var action = diagnostics.Try(() => fields["OnBreach"]?.Choice("action", ["Abort", "BackOff"]));
        var window = diagnostics.Try(() => ReadWindow(fields["Window"]));
        abortAfter ??= action == "Abort" ? 1 : null;
        window ??= action == "BackOff" ? DefaultBackOffWindow : null;
        return field.Check(() =>
        {
            text = owner is null ? text : WithScenario(text.Trim(), owner);
            var rule = isWhole ? ReadRule(text, plan) : RuleParser.ParseAhead(text);

            var threshold = new Threshold(rule, startAfter, abortAfter)
            {
                Window = window,
                BacksOff = action == "BackOff",
            };
            RefuseWhatCannotGuard(threshold, plan);
            return threshold;
        });
    }

    public static Rule ReadRule(string text, Plan plan, bool mustMatchSeries = true)
    {
        var rule = plan.AddsMetrics || IsOfBroker(text, plan) ? RuleParser.ParseAhead(text) : RuleParser.Parse(text);
        if (!mustMatchSeries || rule.AppliesToTotal || SelectsAny(rule, plan))
        {
            return rule;
        }

        var problem = RuleEvaluator.UnknownSeries(rule.Selector ?? "", plan.Series.Select(one => one.Name));
        var leftOut = plan.Selection is { } part
            ? $" -Only leaves out {Excerpts.List(part.LeftOut, 10, name => $"'{name}'")}."
            : "";
        throw new PerfOpsException($"In the rule '{rule.Text}': {problem}{leftOut}");
    }

    public static bool SelectsAny(Rule rule, Plan plan) =>
        plan.Series.Select(one => one.Name).Concat(plan.FormerSeriesNames.Values).Any(rule.Selects)
        || plan.Scenarios.Any(one => rule.SelectsJourney(one.Name));

    private static TimeSpan? ReadWindow(Field? field)
    {
        var window = field?.Duration();
        if (
            window is { } given
            && (given.Ticks % TimeSpan.TicksPerSecond != 0 || given.Ticks <= 0 || given > MaxWindow)
        )
        {
            throw field!.Error("a rule is checked once a second, so give whole seconds, from 1s to 10m.");
        }

        return window;
    }

    private static void RefuseWhatCannotGuard(Threshold threshold, Plan plan)
    {
        var rule = threshold.Rule;
        if (threshold.IsGuard && (!rule.CanBreachEarly || IsOfBroker(rule.Text, plan)))
        {
            var action = threshold.AbortAfter is null ? "watch a window" : "abort the run";
            throw new PerfOpsException($"the rule '{rule.Text}' can be judged only at the end, so it cannot {action}.");
        }

        if (threshold.BacksOff && threshold.WantsMoreLoad)
        {
            throw new PerfOpsException($"less load can never make '{rule.Text}' hold, so it cannot back off.");
        }

        if (threshold.BacksOff && plan.Queue is not null && plan.Scenarios.Count == 0)
        {
            throw new PerfOpsException("a test with no producers has no load to lower.");
        }
    }

    private static string WithScenario(string text, Scenario scenario)
    {
        var step = RuleParser.ParseAhead(text).Selector;
        if (step is null)
        {
            return $"{scenario.Name}: {text}";
        }

        var isOnlyStep = !scenario.HasJourney && Rule.Matches(step, scenario.Measured[0].Name);
        return isOnlyStep ? scenario.Name + text[text.LastIndexOf(':')..] : $"{scenario.Name}/{text}";
    }

    private static bool IsOfBroker(string text, Plan plan)
    {
        if (plan.Queue is not { Metrics.Count: > 0 } queue)
        {
            return false;
        }

        var asked = RuleParser.ParseAhead(text).Metric.Name;
        return queue.Metrics.Any(name => asked == name || Statistic.Split(asked)?.Of == name);
    }
}
