using System.Management.Automation;
using PerfOps.Base;
using PerfOps.Binding;
using PerfOps.Comparison.Tolerances;
using PerfOps.History;
using PerfOps.Results;
using PerfOps.Scripting;
using PerfOps.Thresholds;

namespace PerfOps.Commands;

[Cmdlet(VerbsDiagnostic.Test, "PerfTolerance")]
[OutputType(typeof(PerfResult))]
public sealed class TestPerfToleranceCommand : ResultCmdlet
{
    private string[] rules = [];
    private Tolerance? limits;
    private Baseline? source;

    [Parameter(Position = 0), Alias("Threshold", "Thresholds"), ArgumentCompleter(typeof(ChoiceCompleter))]
    public string?[]? Rule { get; set; }

    [Parameter]
    public string? Name { get; set; }

    [Parameter]
    public ScriptBlock? ScriptBlock { get; set; }

    [Parameter]
    public string? Tolerance { get; set; }

    [Parameter, AllowNull]
    public PSObject? Baseline { get; set; }

    private protected override void Prepare()
    {
        source = MyInvocation.BoundParameters.ContainsKey(nameof(Baseline))
            ? BaselineBinder.Bind(Baseline, Arguments, text => Warn(text))
            : null;
        limits =
            MyInvocation.BoundParameters.ContainsKey(nameof(Tolerance)) || source is not null
                ? ToleranceBinder.Bind(Arguments, text => Warn(text))
                : null;
        rules = [.. (Rule ?? []).Select(text => RuleParser.ParseAhead(text ?? "").Text)];
        DownstreamThresholds.Announce(this, rules);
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
        var isBare = rules.Length == 0 && ScriptBlock is null && limits is null;
        if (isBare && result.Profile is null && result.Checks.Count == 0)
        {
            throw new PerfOpsException(
                $"There is nothing to judge '{result.Name}' by: it has no profile and no thresholds. "
                    + "Give a rule such as 'p95 < 500ms', or run with -Profile."
            );
        }

        var judged = RuleEvaluator.Apply(result, rules);
        judged = ProfileLimitEvaluator.Apply(limits is null ? judged : ToleranceValidator.ApplyRules(judged, limits));
        if (limits is not null)
        {
            judged =
                source is null && limits.HasOnlyRules
                    ? ToleranceValidator.Apply(judged, null, limits)
                    : (source ?? History.Baseline.None).Compare(judged, limits);
            Warn(judged.Warnings.Except(result.Warnings));
        }

        WriteObject(ScriptBlock is null ? judged : judged.With([ScriptCheck.Run(Name!, ScriptBlock, judged)]));
    }
}
