using PerfOps.Parsing;
using PerfOps.Protocols.Http;
using PerfOps.Protocols.Scripts;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Plans.Readers;

/// <summary>Reads a list of steps of any kind.</summary>
internal sealed class StepReader(PlanContext context, HttpStepReader requests, ConnectionSettings connection)
{
    private const int DefaultRetries = 3;

    private DiagnosticBag Diagnostics => context.Diagnostics;

    public static string ReadName(Field field) =>
        field.Text().Trim() switch
        {
            "" => throw field.Error("a name cannot be empty."),
            var name when name.Equals(SeriesSummary.TotalName, StringComparison.OrdinalIgnoreCase) => throw field.Error(
                "'total' stands for all series together. Choose another name."
            ),
            var name => name,
        };

    /// <param name="scenario">Gives the defaults for what to do on a failure.</param>
    public List<Step> Read(Field? list, VariableScope variables, Fields? scenario = null)
    {
        var unnamed = new Dictionary<string, int>();
        return Diagnostics.Each(list, item =>
        {
            var fields = Keyed(item);
            var step = Read(fields, variables, scenario);
            var number = fields["Name"] is null ? unnamed[step.Name] = unnamed.GetValueOrDefault(step.Name) + 1 : 1;
            return number == 1 ? step : step with { Name = $"{step.Name} {number}" };
        });
    }

    private static ThinkTime ReadThinkTime(Field field)
    {
        if (field.Node is ListNode)
        {
            throw field.Error("expected a duration or a range, but found a list. Put a range in quotes: '1s..3s'.");
        }

        field = field.WithUnit();
        var ends = field.Text().Split("..").Select(Durations.Parse).ToArray();
        return ends is [{ } shortest, ..] and [.., { } longest] && ends.Length <= 2 && shortest <= longest
            ? new ThinkTime(shortest, longest)
            : throw field.Error($"'{field.Text()}' is neither a duration nor a rising range such as 1s..3s.");
    }

    private static ScriptStep ReadScript(Field field, VariableScope variables)
    {
        variables.IsOpen = true;
        return field.Node is ObjectNode { Value: IScript script }
            ? new ScriptStep("script", Fingerprints.OfScript(script.Text), script)
            : throw field.Error("a plan file is data and cannot hold a script. Use New-PerfStep -ScriptBlock.");
    }

    // A bare script block is a step of its own.
    private Fields Keyed(Field item) =>
        item.Node is ObjectNode
            ? new Fields(item, [("Script", item)])
            : item.Map([.. PlanKeys.Step, "Script"], Diagnostics);

    private Step Read(Fields fields, VariableScope variables, Fields? scenario)
    {
        var (kind, value) = fields.OneOf("Path", "Script", "Pause", "Publish", "Consume")
            ?? ("Path", fields.Required("Path"));
        var own = kind switch
        {
            "Path" => PlanKeys.Request,
            "Publish" => [.. PlanKeys.Broker, .. PlanKeys.Message],
            "Consume" => PlanKeys.Broker,
            _ => [],
        };
        if (
            PlanKeys
                .Request.Concat(PlanKeys.Broker)
                .Concat(PlanKeys.Message)
                .Except(own)
                .FirstOrDefault(key => fields[key] is not null) is
            { } stray
        )
        {
            Diagnostics.Add(
                fields[stray]!.Error(
                    $"only a step with {(PlanKeys.Request.Contains(stray) ? "a Path" : "Publish or Consume")} can have this."
                )
            );
        }

        return kind switch
        {
            "Pause" => new PauseStep { ThinkTime = ReadThinkTime(value) },
            "Publish" or "Consume" => WithSettings(
                context.Messaging(value).ReadStep(kind, fields, context, connection),
                fields,
                scenario
            ),
            "Script" => WithSettings(ReadScript(value, variables), fields, scenario),
            _ => WithSettings(requests.Read(fields, variables), fields, scenario),
        };
    }

    private Step WithSettings(Step step, Fields fields, Fields? scenario)
    {
        var retries = Diagnostics.Try(() => (fields["Retries"] ?? scenario?["Retries"])?.Whole(1, 100));
        var onFailure = Diagnostics.Try(() =>
            (fields["OnFailure"] ?? scenario?["OnFailure"])?.Choice<OnFailure>("action")
        ) ?? (retries is null ? OnFailure.Restart : OnFailure.Retry);
        var timeout = context.Parameters["Timeout"] ?? fields["Timeout"] ?? context.Plan["Timeout"];
        return step with
        {
            Name = Diagnostics.Try(() => fields["Name"] is { } name ? ReadName(name) : null) ?? step.Name,
            Timeout = Diagnostics.Try(() => timeout?.PositiveDuration()) ?? step.Timeout,
            ThinkTime = Diagnostics.Try(() => fields["ThinkTime"] is { } think ? ReadThinkTime(think) : default),
            OnFailure = onFailure,
            Retries = (int)(retries ?? (onFailure == OnFailure.Retry ? DefaultRetries : 0)),
        };
    }
}
