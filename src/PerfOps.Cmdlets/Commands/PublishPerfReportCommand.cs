using System.Management.Automation;
using PerfOps.Base;
using PerfOps.Binding;
using PerfOps.Outputs;
using PerfOps.Reports.Model;
using PerfOps.Results;

namespace PerfOps.Commands;

[Cmdlet(VerbsData.Publish, "PerfReport", SupportsShouldProcess = true)]
[OutputType(typeof(PerfResult))]
public sealed class PublishPerfReportCommand : ResultCmdlet
{
    private Publisher? publisher;

    [Parameter]
    public object? Slack { get; set; }

    [Parameter]
    public object? Teams { get; set; }

    [Parameter]
    public object? Webhook { get; set; }

    [Parameter, ArgumentCompleter(typeof(ChoiceCompleter))]
    public string? NotifyOn { get; set; }

    [Parameter]
    public SwitchParameter NoComment { get; set; }

    [Parameter]
    public string? CommentKey { get; set; }

    [Parameter]
    public object? Token { get; set; }

    [Parameter]
    public SwitchParameter PassThru { get; set; }

    private protected override void Prepare() =>
        publisher = PublisherBinder.Bind(this, Arguments[nameof(Token)]?.Text(), Stopped);

    private protected override void Finish()
    {
        if (IsDryRun)
        {
            return;
        }

        if (Received.Count == 0)
        {
            throw new PerfOpsException("No result came down the pipeline, so nothing was published.");
        }

        if (publisher!.Description.Length == 0)
        {
            Warn("Nothing was published: this is no GitHub Actions or Azure Pipelines job, and no webhook was given.");
        }
        else if (ShouldProcess(publisher.Description, "Publish the report"))
        {
            Warn(
                publisher
                    .PublishAsync(CameFromHistory ? Report.Of([], Received) : new Report(Received))
                    .GetAwaiter()
                    .GetResult()
            );
        }

        if (PassThru)
        {
            WriteObject(Received, enumerateCollection: true);
        }
    }
}
