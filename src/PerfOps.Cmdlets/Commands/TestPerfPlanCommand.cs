using System.Management.Automation;
using PerfOps.Base;
using PerfOps.Binding;
using PerfOps.Comparison.Tolerances;
using PerfOps.Formats.Results.DiskAnn;
using PerfOps.Formats.Tolerances;
using PerfOps.Parsing;
using PerfOps.Plans.Readers;
using PerfOps.Text;

namespace PerfOps.Commands;

[Cmdlet(VerbsDiagnostic.Test, "PerfPlan", DefaultParameterSetName = nameof(Path))]
[OutputType(typeof(bool))]
public sealed class TestPerfPlanCommand : PerfCmdlet
{
    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true, ParameterSetName = nameof(Path))]
    public string? Path { get; set; }

    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true, ParameterSetName = nameof(Scenario))]
    public PerfScenario[]? Scenario { get; set; }

    [Parameter]
    public string? BaseUri { get; set; }

    [Parameter]
    public string? Tolerance { get; set; }

    private bool StopsAtFirstError =>
        LanguagePrimitives.ConvertTo<ActionPreference>(
            MyInvocation.BoundParameters.GetValueOrDefault("ErrorAction") ?? GetVariableValue("ErrorActionPreference")
        ) == ActionPreference.Stop;

    private protected override void Process()
    {
        var diagnostics = new DiagnosticBag();
        var source = diagnostics.Try(() => new PlanBinder(Arguments, diagnostics.Warn).Bind(Scenario ?? []));
        var jobs =
            source is null || Tolerance is null
                ? null
                : diagnostics.Try(() => DiskAnnOutputFormat.JobsOf(source.Document));
        var plan =
            source is null || jobs is not null
                ? null
                : PlanReader.TryRead(
                    source.Document,
                    source.Name,
                    source.Parameters,
                    source.PlanEnvironment with
                    {
                        IsInspection = true,
                    },
                    diagnostics
                );
        if (
            Tolerance is not null
            && diagnostics.Try(() => DataFile.Read(ResolvePath(Tolerance), diagnostics.Warn)) is { } document
        )
        {
            var limits = new ToleranceFile(diagnostics).TryRead(document);
            var misfits = (jobs ?? plan?.Series) is { } series ? ToleranceValidator.Problems(limits, series) : [];
            foreach (
                var misfit in misfits.Concat(
                    plan is { AddsMetrics: false } ? ToleranceValidator.UnknownMetrics(limits) : []
                )
            )
            {
                diagnostics.Add(new PerfOpsException(misfit));
            }
        }

        Warn(diagnostics.Warnings);
        foreach (
            var message in StopsAtFirstError && diagnostics.Errors.Count > 0
                ? [string.Join('\n', diagnostics.Errors)]
                : diagnostics.Errors
        )
        {
            WriteError(
                new ErrorRecord(
                    new InvalidDataException(LogText.Lines(message)),
                    "PerfOps.InvalidPlan",
                    ErrorCategory.InvalidData,
                    Path
                )
            );
        }

        WriteObject(diagnostics.Errors.Count == 0);
    }
}
