using System.Management.Automation;
using PerfOps.Binding;
using PerfOps.Gates;
using PerfOps.Hosting;
using PerfOps.Results;
using PerfOps.Scripting;

namespace PerfOps.Commands;

[Cmdlet(VerbsDiagnostic.Test, "PerfTolerance")]
[OutputType(typeof(PerfResult))]
public sealed class TestPerfToleranceCommand : ResultCmdlet
{
    private string[] rules = [];

    [Parameter(Position = 0), ArgumentCompleter(typeof(ChoiceCompleter))]
    public string?[]? Rule { get; set; }

    [Parameter]
    public string? Name { get; set; }

    [Parameter]
    public ScriptBlock? ScriptBlock { get; set; }

    private protected override void Prepare()
    {
        rules = [.. (Rule ?? []).Select(text => RuleParser.ParseAhead(text ?? "").Text)];
        PendingRules.Announce(this, rules);
        if (MyInvocation.BoundParameters.ContainsKey(nameof(Rule)) && rules.Length == 0)
        {
            throw new PerfOpsException("-Rule is empty. Give a rule, or leave it out to use the profile's limits.");
        }

        if (string.IsNullOrWhiteSpace(Name) != ScriptBlock is null)
        {
            throw new PerfOpsException(
                "A script check needs both -ScriptBlock and the -Name that reports show for it."
            );
        }

        if (ScriptBlock is not null)
        {
            ScriptCheck.RefuseUnknownProperties(ScriptBlock);
        }
    }

    private protected override void Process(PerfResult result)
    {
        result =
            rules.Length == 0 && ScriptBlock is null
                ? RuleJudge.ApplyProfileLimits(result)
                : RuleJudge.Apply(result, rules);
        WriteObject(ScriptBlock is null ? result : result.With([ScriptCheck.Run(Name!, ScriptBlock, result)]));
    }
}
