using PerfOps.Conditions;
using PerfOps.Parsing;
using PerfOps.Plans;
using PerfOps.Plans.Readers;
using PerfOps.Protocols.Checks;

namespace PerfOps.Protocols.Scripts;

/// <summary>Reads a script step. Only a cmdlet's parameters can hold one, since a plan file is data.</summary>
internal sealed class ScriptStepKind : IStepKind
{
    public const string ScriptKey = "Script";

    private static readonly ReplyKind NoReply = new("a script", Parts: null, HasHeaders: false);

    public string Key => ScriptKey;

    public string Description => "a script";

    public IReadOnlyList<string> OptionalKeys => PlanKeys.Polling;

    public bool IsShorthand(DataNode value) => value is ObjectNode;

    public Step Read(Fields step, PlanContext context, VariableScope variables)
    {
        // A script may give any variable a value.
        variables.IsOpen = true;
        context.Templates.Variables.IsOpen = true;

        var field = step.Required(Key);
        if (field.Node is not ObjectNode { Value: IScript script })
        {
            throw field.Error("a plan file is data and cannot hold a script. Use New-PerfStep -ScriptBlock.");
        }

        context.Templates.KeepSecrets(script.Credentials);
        return new ScriptStep("script", Fingerprints.OfScript(script.Text), script)
        {
            Checks = new ReplyChecksReader(context, NoReply).Read(step, variables),
            Polling = FlowReader.ReadPolling(step, context.Diagnostics),
        };
    }
}
