using System.Management.Automation;
using PerfOps.Base;
using PerfOps.History;
using PerfOps.Parameters;
using PerfOps.Parsing;
using PerfOps.Reports;
using PerfOps.Reports.Formats;
using PerfOps.Reports.Model;
using PerfOps.Results;

namespace PerfOps.Commands;

/// <summary>Writes the piped results as report files, or as text.</summary>
[Cmdlet(VerbsData.Export, "PerfReport", SupportsShouldProcess = true)]
[OutputType(typeof(PerfResult), typeof(string))]
public sealed class ExportPerfReportCommand : ResultCmdlet
{
    private readonly List<ReportFile> files = [];
    private List<PerfResult> history = [];
    private TextReportFormat? textFormat;

    [Parameter(Position = 0), AllowNull, AllowEmptyString]
    public string?[]? Path { get; set; }

    [Parameter, ArgumentCompleter(typeof(ChoiceCompleter))]
    public string? Format { get; set; }

    [Parameter]
    public string? History { get; set; }

    [Parameter]
    public string[]? Note { get; set; }

    [Parameter]
    public SwitchParameter FailuresOnly { get; set; }

    [Parameter, WholeNumber<int>(200, int.MaxValue)]
    public int? MaxBytes { get; set; }

    [Parameter]
    public SwitchParameter PassThru { get; set; }

    private protected override void Prepare()
    {
        var formatName = Context.Data(nameof(Format))?.Choice("format", ReportFormats.Names);
        var format = formatName is null ? null : ReportFormats.Named(formatName);
        if (Context.IsBound(nameof(Path)))
        {
            ForEachPath(
                Path ?? [null],
                path => files.Add(new ReportFile(Context.Paths.Resolve(path), format ?? ReportFormats.ForFile(path)))
            );
        }
        else if (format is TextReportFormat text && !PassThru)
        {
            textFormat = text;
        }
        else
        {
            throw new PerfOpsException("Give the -Path of the report, or only a text -Format to get it as a string.");
        }

        if (History is not null)
        {
            // Beside piped results, a history that does not exist yet is simply empty.
            var folder = new HistoryFolder(Context.Paths.Resolve(History), Context.Warn);
            history = folder.Exists || !MyInvocation.ExpectingInput ? folder.Results() : [];
        }
    }

    private protected override void Finish()
    {
        var isHistoryAlone = !MyInvocation.ExpectingInput && history.Count > 0;
        if (!isHistoryAlone && !HasResults("no report was written"))
        {
            return;
        }

        var report = CameFromHistory ? Report.Of([], Received) : Report.Of(Received, history);
        report = report with { FailuresOnly = FailuresOnly, MaxBytes = MaxBytes, Notes = Note ?? [] };
        Attempt(() => WriteFiles(report));
        if (textFormat is not null)
        {
            WriteObject(textFormat.Render(report));
        }
        else if (PassThru)
        {
            WriteObject(Received, enumerateCollection: true);
        }
    }

    // Every file is tried, so that one that is locked does not cost the others.
    private void WriteFiles(Report report)
    {
        var diagnostics = new DiagnosticBag();
        foreach (var file in files)
        {
            if (ShouldProcess(file.Path, "Write report"))
            {
                diagnostics.Attempt(() => file.Write(report));
            }
        }

        diagnostics.ThrowIfAny();
    }
}
