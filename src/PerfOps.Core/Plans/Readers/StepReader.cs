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
    private const string GroupKey = "Steps";
    private const int DefaultRetries = 3;

    private readonly IReadOnlyList<IStepKind> kinds = context.StepKinds;
    private readonly List<string> keys = PlanKeys.Step(context.StepKinds);
    private readonly FlowReader flow = new(context);
    private readonly Dictionary<string, int> usesOfDefaultName = [];
    private bool followsReply;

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
        usesOfDefaultName.Clear();
        followsReply = false;
        return ReadList(list, variables, scenario is null ? [] : [scenario]);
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

    /// <param name="outer">The groups and the scenario around the list, from the inside out.</param>
    private List<Step> ReadList(Field? list, VariableScope variables, Fields[] outer) => Diagnostics.Each(list, item =>
        {
            var fields = FieldsOf(item);
            var step = flow.Read(fields, variables, followsReply, () => ReadStep(fields, variables, outer));
            return Diagnostics.Try(() => fields["Always"]?.Boolean()) == true ? step with { RunsAlways = true } : step;
        });

    private Step ReadStep(Fields fields, VariableScope variables, Fields[] outer)
    {
        var (key, value) = fields.RequiredOneOf([.. kinds.Select(kind => kind.Key), PauseKey, SetReader.Key, GroupKey]);
        var kind = kinds.FirstOrDefault(kind => kind.Key == key);
        RefuseKeysOfOtherKinds(fields, kind);
        if (key == GroupKey)
        {
            return ReadGroup(fields, variables, outer);
        }

        if (key == SetReader.Key)
        {
            return ReadSet(fields, variables, outer);
        }

        if (kind is null)
        {
            return new PauseStep { ThinkTime = ReadThinkTime(value) };
        }

        followsReply = true;
        var step = WithSharedSettings(kind.Read(fields, context, variables), fields, outer);
        if (fields["Name"] is not null || step.IsUntimed)
        {
            return step with { FormerName = null };
        }

        return step with
        {
            Name = Numbered(step.Name),
            FormerName = step.FormerName is { } former ? Numbered(former) : null,
        };
    }

    private Step ReadSet(Fields fields, VariableScope variables, Fields[] outer)
    {
        if (fields["Untimed"] is { } untimed && !untimed.Boolean())
        {
            Diagnostics.Add(untimed.Error("a Set step is never timed."));
        }

        return WithSharedSettings(new SetReader(context, variables).Read(fields), fields, outer) with
        {
            IsUntimed = true,
        };
    }

    private GroupStep ReadGroup(Fields fields, VariableScope variables, Fields[] outer)
    {
        var list = fields.Required(GroupKey);
        if (list.Items().Count == 0)
        {
            throw list.Error("a group needs at least one step.");
        }

        var group = new GroupStep(ReadList(list, variables, [fields, .. outer]))
        {
            ThinkTime = Diagnostics.Try(() => fields["ThinkTime"] is { } think ? ReadThinkTime(think) : default),
        };
        if (fields["Name"] is not { } name)
        {
            return group;
        }

        return group with
        {
            Name = ReadName(name),
            IsTimed = group.Steps.Timed().Any(),
        };
    }

    /// <summary>A default name, with a number if earlier steps of the scenario have it too.</summary>
    private string Numbered(string name)
    {
        var number = usesOfDefaultName.GetValueOrDefault(name) + 1;
        usesOfDefaultName[name] = number;
        return number == 1 ? name : $"{name} {number}";
    }

    /// <param name="own">Null for a pause, a Set step or a group.</param>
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

    private Step WithSharedSettings(Step step, Fields fields, Fields[] outer)
    {
        Field? Setting(string key) => outer.Aggregate(fields[key], (found, next) => found ?? next[key]);
        var timeoutField = context.Parameters["Timeout"] ?? Setting("Timeout") ?? context.Plan["Timeout"];
        var retries = Diagnostics.Try(() => Setting("Retries")?.Whole(1, PlanLimits.MaxRetries));
        var onFailure = Diagnostics.Try(() => Setting("OnFailure")?.Choice<OnFailure>("action"));
        var delay = Diagnostics.Try(() => ReadRetryDelay(Setting));
        onFailure ??= retries is null && delay is null ? OnFailure.Restart : OnFailure.Retry;
        retries ??= onFailure == OnFailure.Retry ? DefaultRetries : 0;
        if ((retries == 0 || onFailure == OnFailure.Restart) && fields["RetryDelay"] is { } unused)
        {
            Diagnostics.Add(unused.Error("this step is never retried. Give it Retries, or OnFailure = 'Retry'."));
        }

        return step with
        {
            Name = Diagnostics.Try(() => fields["Name"] is { } name ? ReadName(name) : null) ?? step.Name,
            Timeout = (Diagnostics.Try(() => timeoutField?.PositiveDuration()) ?? step.Timeout) + step.PlannedDuration,
            ThinkTime = Diagnostics.Try(() => fields["ThinkTime"] is { } think ? ReadThinkTime(think) : default),
            IsUntimed = Diagnostics.Try(() => Setting("Untimed")?.Boolean()) ?? false,
            OnFailure = onFailure.Value,
            Retries = (int)retries.Value,
            RetryDelay = delay ?? RetryDelay.Default,
        };
    }

    /// <returns>Null when the plan says nothing about it.</returns>
    private static RetryDelay? ReadRetryDelay(Func<string, Field?> setting)
    {
        var first = setting("RetryDelay")?.Duration();
        var max = setting("MaxRetryDelay")?.Duration();
        var backoff = setting("RetryBackoff");
        if (first is null && backoff is not null)
        {
            throw backoff.Error("there is no RetryDelay to multiply.");
        }

        if (first > max)
        {
            throw setting("MaxRetryDelay")!.Error("it is shorter than RetryDelay.");
        }

        if (first is null && max is null)
        {
            return null;
        }

        return new RetryDelay(
            first ?? TimeSpan.Zero,
            backoff?.Number(1, PlanLimits.MaxRetryBackoff) ?? 1,
            max ?? Durations.Max(first!.Value, RetryDelay.Default.Max)
        );
    }
}
