using System.Management.Automation;
using System.Text.Json;
using PerfOps.Base;
using PerfOps.Binding;
using PerfOps.Binding.Options;
using PerfOps.Comparison.Tolerances;
using PerfOps.Formats.Results.DiskAnn;
using PerfOps.Formats.Tolerances;
using PerfOps.Parsing;
using PerfOps.Plans;
using PerfOps.Plans.Readers;
using PerfOps.Runtime;
using PerfOps.Text;

namespace PerfOps.Commands;

/// <summary>Checks a plan, and a tolerance file against it, without sending anything.</summary>
[Cmdlet(VerbsDiagnostic.Test, "PerfPlan", DefaultParameterSetName = nameof(Path))]
[OutputType(typeof(bool))]
[Takes<PlanOptions>("BaseUri", "Only")]
[Takes<ToleranceOptions>("Tolerance")]
public sealed partial class TestPerfPlanCommand : PerfCmdlet
{
    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true, ParameterSetName = nameof(Path))]
    public string? Path { get; set; }

    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true, ParameterSetName = nameof(Scenario))]
    public PerfScenario[]? Scenario { get; set; }

    private protected override void Process()
    {
        var diagnostics = new DiagnosticBag();
        var options = Context.Read<PlanOptions>() with { Scenarios = Scenario ?? [] };
        var source = diagnostics.Try(() => new PlanBinder(Context, options).Bind());

        // A DiskANN input file takes the place of a plan, for a tolerance file to be checked against.
        var diskAnnJobs =
            source is null || Tolerance is null
                ? null
                : diagnostics.Try(() => DiskAnnOutputFormat.JobsOf(source.Document));
        Plan? plan = null;
        if (source is not null && diskAnnJobs is null)
        {
            var environment = source.PlanEnvironment with { IsInspection = true };
            plan = PlanReader.TryRead(source.Document, source.Name, source.Parameters, environment, diagnostics);
        }

        if (Tolerance is not null)
        {
            CheckTolerance(
                Tolerance,
                diskAnnJobs ?? plan?.StatedSeries,
                knowsAllMetrics: plan is { AddsMetrics: false },
                diagnostics
            );
        }

        Context.WarnAll(diagnostics.Warnings);
        WriteErrors(diagnostics.Errors);
        WriteObject(diagnostics.Errors.Count == 0);
    }

    /// <param name="series">Null when they are not known.</param>
    private void CheckTolerance(
        string path,
        IReadOnlyList<(string Name, JsonElement? Parameters)>? series,
        bool knowsAllMetrics,
        DiagnosticBag diagnostics
    )
    {
        if (diagnostics.Try(() => Context.ReadDataFile("tolerance file", path)) is not { } document)
        {
            return;
        }

        var limits = new ToleranceFile(diagnostics).TryRead(document);
        var misfits = new List<string>();
        if (series is not null)
        {
            misfits.AddRange(ToleranceValidator.Problems(limits, series));
        }

        if (knowsAllMetrics)
        {
            misfits.AddRange(ToleranceValidator.UnknownMetrics(limits));
        }

        misfits.ForEach(misfit => diagnostics.Add(new PerfOpsException(misfit)));
    }

    private void WriteErrors(IReadOnlyList<string> errors)
    {
        // Under the Stop preference only the first error would be seen, so that one holds them all.
        if (Preferences.Of(this, "ErrorAction", "ErrorActionPreference") == ActionPreference.Stop && errors.Count > 1)
        {
            errors = [string.Join('\n', errors)];
        }

        foreach (var message in errors)
        {
            var error = new InvalidDataException(LogText.Lines(message));
            WriteError(new ErrorRecord(error, "PerfOps.InvalidPlan", ErrorCategory.InvalidData, Path));
        }
    }
}
