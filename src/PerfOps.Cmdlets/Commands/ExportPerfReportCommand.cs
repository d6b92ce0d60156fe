using System.Management.Automation;
using PerfOps.Base;
using PerfOps.Binding;
using PerfOps.History;
using PerfOps.Reports;
using PerfOps.Reports.Formats;
using PerfOps.Reports.Model;
using PerfOps.Results;

namespace PerfOps.Commands;

[Cmdlet(VerbsData.Export, "PerfReport", SupportsShouldProcess = true)]
[OutputType(typeof(PerfResult), typeof(string))]
public sealed class ExportPerfReportCommand : ResultCmdlet
{
    private List<ReportFile> files = [];
    private List<PerfResult> history = [];
    private TextReportFormat? asText;
    private int? maxBytes;

    [Parameter(Position = 0), AllowNull, AllowEmptyString]
    public string?[]? Path { get; set; }

    [Parameter, ArgumentCompleter(typeof(ChoiceCompleter))]
    public string? Format { get; set; }

    [Parameter]
    public string? History { get; set; }

    [Parameter]
    public SwitchParameter FailuresOnly { get; set; }

    [Parameter]
    public object? MaxBytes { get; set; }

    [Parameter]
    public SwitchParameter PassThru { get; set; }

    private protected override void Prepare()
    {
        var format = Arguments[nameof(Format)]?.Choice("format", ReportFormats.Names) is { } name
            ? ReportFormats.Named(name)
            : null;
        if (MyInvocation.BoundParameters.ContainsKey(nameof(Path)))
        {
            files =
            [
                .. (Path ?? [null])
                    .Select(ResolvePath)
                    .Select(path => new ReportFile(path, format ?? ReportFormats.ForFile(path))),
            ];
        }
        else
        {
            asText =
                format is TextReportFormat text && !PassThru
                    ? text
                    : throw new PerfOpsException(
                        "Give the -Path of the report, or only a text -Format to get it as a string."
                    );
        }

        maxBytes = (int?)Arguments[nameof(MaxBytes)]?.Whole(200, int.MaxValue);
        history =
            History is not null
            && new HistoryFolder(ResolvePath(History)) is var folder
            && (folder.Exists || !MyInvocation.ExpectingInput)
                ? folder.Results()
                : [];
    }

    private protected override void Finish()
    {
        if (IsDryRun && (MyInvocation.ExpectingInput || history.Count == 0))
        {
            return;
        }

        if (Received.Count == 0 && (MyInvocation.ExpectingInput || history.Count == 0))
        {
            throw new PerfOpsException("No result came down the pipeline, so no report was written.");
        }

        var report = (CameFromHistory ? Report.Of([], Received) : Report.Of(Received, history)) with
        {
            FailuresOnly = FailuresOnly,
            MaxBytes = maxBytes,
        };
        if (
            ReportFile.WriteAll(files.Where(file => ShouldProcess(file.Path, "Write report")), report)
            is [_, ..] problems
        )
        {
            throw new PerfOpsException(string.Join('\n', problems));
        }

        WriteObject(
            asText is not null ? new[] { asText.Render(report) }
                : PassThru ? (IEnumerable<object>)Received
                : [],
            enumerateCollection: true
        );
    }
}
