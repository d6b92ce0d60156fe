using PerfOps.Parsing;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Plans.Readers;

/// <summary>
/// Reads a list of steps: the keys that all steps share, and through its <see cref="IStepKind"/> the rest.
/// </summary>
internal sealed class StepReader(PlanContext context)
{
    private const string PauseKey = "Pause";
    private const int DefaultRetries = 3;

    private readonly IReadOnlyList<IStepKind> kinds = context.StepKinds;
    private readonly List<string> keys = PlanKeys.Step(context.StepKinds);

    private DiagnosticBag Diagnostics => context.Diagnostics;

    /// <summary>Reads the name of a plan, a scenario or a step.</summary>
    public static string ReadName(Field field)
    {
        var name = field.Text().Trim();
        if (name.Length == 0)
        {
            throw field.Error("a name cannot be empty.");
        }

        if (name.Equals(SeriesSummary.TotalName, StringComparison.OrdinalIgnoreCase))
        {
            throw field.Error("'total' stands for all series together. Choose another name.");
        }

        return name;
    }

    /// <param name="scenario">Gives the defaults for what to do on a failure.</param>
    public List<Step> Read(Field? list, VariableScope variables, Fields? scenario = null)
    {
        var usesOfDefaultName = new Dictionary<string, int>();
        return Diagnostics.Each(list, item =>
        {
            var fields = FieldsOf(item);
            var step = Read(fields, variables, scenario);
            if (fields["Name"] is not null)
            {
                return step;
            }

            var number = usesOfDefaultName.GetValueOrDefault(step.Name) + 1;
            usesOfDefaultName[step.Name] = number;
            return number == 1 ? step : step with { Name = $"{step.Name} {number}" };
        });
    }

    private static ThinkTime ReadThinkTime(Field field)
    {
        if (field.Node is ListNode)
        {
            throw field.Error("expected a duration or a range, but found a list. Put a range in quotes: '1s..3s'.");
        }

        var text = field.WithUnit().Text();
        return text.Split("..").Select(Durations.Parse).ToList() switch
        {
            [{ } only] => new ThinkTime(only, only),
            [{ } min, { } max] when min <= max => new ThinkTime(min, max),
            _ => throw field.Error($"'{text}' is neither a duration nor a rising range such as 1s..3s."),
        };
    }

    private Fields FieldsOf(Field item)
    {
        var shorthand = kinds.FirstOrDefault(kind => kind.IsShorthand(item.Node));
        return shorthand is null ? item.Map(keys, Diagnostics) : new Fields(item, [(shorthand.Key, item)]);
    }

    private Step Read(Fields fields, VariableScope variables, Fields? scenario)
    {
        var (key, value) = fields.RequiredOneOf([.. kinds.Select(kind => kind.Key), PauseKey]);
        var kind = kinds.FirstOrDefault(kind => kind.Key == key);
        RefuseKeysOfOtherKinds(fields, kind);
        if (kind is null)
        {
            return new PauseStep { ThinkTime = ReadThinkTime(value) };
        }

        return WithSharedSettings(kind.Read(fields, context, variables), fields, scenario);
    }

    /// <param name="own">Null for a pause.</param>
    private void RefuseKeysOfOtherKinds(Fields fields, IStepKind? own)
    {
        var foreignKeys = kinds.SelectMany(kind => kind.OptionalKeys).Except(own?.OptionalKeys ?? []);
        if (foreignKeys.FirstOrDefault(key => fields[key] is not null) is not { } stray)
        {
            return;
        }

        var owners = kinds.Where(kind => kind.OptionalKeys.Contains(stray)).Select(kind => kind.Description);
        Diagnostics.Add(fields.Required(stray).Error($"only a step with {string.Join(" or ", owners)} can have this."));
    }

    private Step WithSharedSettings(Step step, Fields fields, Fields? scenario)
    {
        var retriesField = fields["Retries"] ?? scenario?["Retries"];
        var onFailureField = fields["OnFailure"] ?? scenario?["OnFailure"];
        var timeoutField = context.Parameters["Timeout"] ?? fields["Timeout"] ?? context.Plan["Timeout"];

        var retries = Diagnostics.Try(() => retriesField?.Whole(1, PlanLimits.MaxRetries));
        var onFailure = Diagnostics.Try(() => onFailureField?.Choice<OnFailure>("action"));
        onFailure ??= retries is null ? OnFailure.Restart : OnFailure.Retry;
        retries ??= onFailure == OnFailure.Retry ? DefaultRetries : 0;
        return step with
        {
            Name = Diagnostics.Try(() => fields["Name"] is { } name ? ReadName(name) : null) ?? step.Name,
            Timeout = Diagnostics.Try(() => timeoutField?.PositiveDuration()) ?? step.Timeout,
            ThinkTime = Diagnostics.Try(() => fields["ThinkTime"] is { } think ? ReadThinkTime(think) : default),
            OnFailure = onFailure.Value,
            Retries = (int)retries.Value,
        };
    }
}
