using System.Management.Automation;
using PerfOps.Binding;
using PerfOps.Hosting;
using PerfOps.Reports;
using PerfOps.Results;
using PerfOps.Storage;

namespace PerfOps.Commands;

[Cmdlet(VerbsData.Export, "PerfReport", SupportsShouldProcess = true)]
[OutputType(typeof(PerfResult))]
public sealed class ExportPerfReportCommand : ResultCmdlet
{
    private List<(string Path, IReportFormat Format)> reports = [];

    [Parameter(Mandatory = true, Position = 0), AllowNull, AllowEmptyString]
    public string?[]? Path { get; set; }

    [Parameter, ArgumentCompleter(typeof(ChoiceCompleter))]
    public string? Format { get; set; }

    [Parameter]
    public SwitchParameter PassThru { get; set; }

    private protected override void Prepare()
    {
        var format = Arguments[nameof(Format)]?.Choice("format", ReportFormats.Names) is { } name
            ? ReportFormats.Named(name)
            : null;
        reports =
        [
            .. (Path ?? [null]).Select(ResolvePath).Select(path => (path, format ?? ReportFormats.ForFile(path))),
        ];
    }

    private protected override void Finish()
    {
        if (Received.Count == 0 && !IsDryRun)
        {
            throw new PerfOpsException("No result came down the pipeline, so no report was written.");
        }

        foreach (
            var (path, format) in reports.Where(report =>
                Received.Count > 0 && ShouldProcess(report.Path, "Write report")
            )
        )
        {
            AtomicFile.Write(path, format.Render(Received));
        }

        if (PassThru)
        {
            WriteObject(Received, enumerateCollection: true);
        }
    }
}
