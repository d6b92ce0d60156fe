using System.Management.Automation;
using PerfOps.Binding;
using PerfOps.Documents;
using PerfOps.Formats.DiskAnn;
using PerfOps.Formats.Tolerances;
using PerfOps.Gates;
using PerfOps.Hosting;
using PerfOps.Plans;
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
        var problems = new Problems();
        var source = problems.Try(() => new PlanBinder(Arguments, problems.Warn).Bind(Scenario ?? []));
        var jobs =
            source is null || Tolerance is null ? null : problems.Try(() => OutputFormat.JobsOf(source.Document));
        var plan =
            source is null || jobs is not null
                ? null
                : PlanReader.TryRead(
                    source.Document,
                    source.Name,
                    source.Parameters,
                    source.Surroundings with
                    {
                        IsInspection = true,
                    },
                    problems
                );
        if (
            Tolerance is not null
            && problems.Try(() => DataFile.Read(ResolvePath(Tolerance), problems.Warn)) is { } document
        )
        {
            var limits = new ToleranceFile(problems).TryRead(document);
            var misfits = (jobs ?? plan?.Series) is { } series ? ToleranceFit.Problems(limits, series) : [];
            foreach (
                var misfit in misfits.Concat(plan is { AddsMetrics: false } ? ToleranceFit.UnknownMetrics(limits) : [])
            )
            {
                problems.Add(new PerfOpsException(misfit));
            }
        }

        Warn(problems.Warnings);
        foreach (
            var message in StopsAtFirstError && problems.Errors.Count > 0
                ? [string.Join('\n', problems.Errors)]
                : problems.Errors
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

        WriteObject(problems.Errors.Count == 0);
    }
}
