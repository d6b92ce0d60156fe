using System.Globalization;
using PerfOps.Conditions;
using PerfOps.Parsing;
using PerfOps.Templates;

namespace PerfOps.Plans.Readers;

/// <summary>Reads the keys that decide whether a step is taken, and how often.</summary>
internal sealed class FlowReader(PlanContext context)
{
    private const string DefaultItemName = "item";

    private static readonly Polling DefaultPolling = new(TimeSpan.FromSeconds(1), TimeSpan.FromSeconds(30));

    private DiagnosticBag Diagnostics => context.Diagnostics;

    /// <returns>Null for a step with no Until.</returns>
    public static Polling? ReadPolling(Fields step, DiagnosticBag diagnostics)
    {
        if (step["Until"] is null)
        {
            if ((step["Interval"] ?? step["MaxWait"]) is { } stray)
            {
                diagnostics.Add(stray.Error("there is no Until to wait for."));
            }

            return null;
        }

        return new Polling(
            diagnostics.Try(() => step["Interval"]?.PositiveDuration()) ?? DefaultPolling.Interval,
            diagnostics.Try(() => step["MaxWait"]?.PositiveDuration()) ?? DefaultPolling.MaxWait
        );
    }

    /// <summary>Reads a step with its If, Loop and ForEach.</summary>
    /// <param name="followsReply">Whether a step comes before it, whose reply an If can ask about.</param>
    /// <param name="readStep">Reads the rest of the step, once the variable of its passes is known.</param>
    public Step Read(Fields fields, VariableScope variables, bool followsReply, Func<Step> readStep)
    {
        var repetition = Diagnostics.Try(() => ReadRepetition(fields, variables));
        variables.Add(repetition?.Variable is { } variable ? [variable] : []);
        var conditions = Diagnostics.Each(fields["If"], item => ReadIf(item, followsReply));
        context.RequireVariables(fields.Owner, variables, conditions.SelectMany(condition => condition.Variables));
        var step = readStep();
        if (repetition is null)
        {
            return step with { If = conditions };
        }

        // A condition on the item picks among the items. Any other is asked once, before the first pass.
        var isOnItem = conditions.ToLookup(condition =>
            TemplateReader.Uses(condition.Subject.Variables.Concat(condition.Variables), repetition.Variable ?? "")
        );
        return new GroupStep([step with { If = [.. isOnItem[true]] }])
        {
            Repetition = repetition,
            If = [.. isOnItem[false]],
        };
    }

    private static IEnumerable<object?> Numbers(long count) => Enumerable.Range(1, (int)count).Cast<object?>();

    private static long CountOf(ValueLookup count, ITemplateContext scope)
    {
        var text = Escapes.None(count.Value(scope));
        if (
            long.TryParse(text, CultureInfo.InvariantCulture, out var passes)
            && passes is >= 0 and <= PlanLimits.MaxPasses
        )
        {
            return passes;
        }

        throw new TemplateRenderException($"The value of {{{{{count.Name}}}}} is not a number of passes");
    }

    private static IReadOnlyList<object?> ItemsOf(ValueLookup list, ITemplateContext scope)
    {
        var items = ListVariables.Items(list.Value(scope));
        return items.Count <= PlanLimits.MaxPasses
            ? items
            : throw new TemplateRenderException($"The list {{{{{list.Name}}}}} is too long to go through");
    }

    public static string ReadVariableName(Field field)
    {
        var name = field.Text().Trim();
        var isPlain = name.Length > 0 && name.All(letter => char.IsLetterOrDigit(letter) || letter is '_' or '-');
        return isPlain ? name : throw field.Error("give the variable's name alone, such as 'line'.");
    }

    private Condition ReadIf(Field item, bool followsReply)
    {
        var condition = new ConditionReader(context.Templates, ReplyKind.Any).Read(item);
        if (condition.Subject.ReadsReply && !followsReply)
        {
            throw item.Error("If asks about the reply to the step before, and no step comes before this one.");
        }

        return condition;
    }

    private Repetition? ReadRepetition(Fields fields, VariableScope variables)
    {
        var variable = fields["As"] is { } name ? ReadVariableName(name) : null;
        if (fields.OneOf("Loop", "ForEach") is not var (key, value))
        {
            return variable is null ? null : throw fields.Required("As").Error("there is no ForEach or Loop.");
        }

        var identity = $" {key} {JsonBody.Canonical(value)}";
        var isLoop = key == "Loop";
        variable ??= isLoop ? null : DefaultItemName;
        if (isLoop && value.Node is not ScalarNode { Kind: ScalarKind.Text, Number: null })
        {
            var count = value.Whole(1, PlanLimits.MaxPasses);
            return new Repetition(identity, variable, _ => Numbers(count));
        }

        if (value.Node is ListNode)
        {
            List<object?> items = [.. value.Items().Select(FeedReader.ValueOf)];
            return TemplateReader.NamesIn(value.Node).Any()
                ? throw value.Error("a list that the plan writes out cannot hold placeholders.")
                : new Repetition(identity, variable, _ => items);
        }

        var lookup = context.Templates.ReadValue(value, prefersList: !isLoop);
        context.RequireVariables(fields.Owner, variables, lookup.Variables);
        IEnumerable<object?> Passes(ITemplateContext scope) =>
            isLoop ? Numbers(CountOf(lookup, scope)) : ItemsOf(lookup, scope);
        return new Repetition(identity, variable, Passes) { Source = lookup.Name };
    }
}
