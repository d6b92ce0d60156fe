using System.Management.Automation;
using System.Security;
using PerfOps.Base;
using PerfOps.Binding;
using PerfOps.Binding.Options;
using PerfOps.Outputs;
using PerfOps.Parameters;
using PerfOps.Reports.Model;
using PerfOps.Results;

namespace PerfOps.Commands;

/// <summary>Publishes the piped results to the CI host's summary and pull request, and to webhooks.</summary>
[Cmdlet(VerbsData.Publish, "PerfReport", SupportsShouldProcess = true)]
[OutputType(typeof(PerfResult))]
public sealed class PublishPerfReportCommand : ResultCmdlet
{
    private Publisher publisher = null!;

    [Parameter, PlanData(typeof(string[]))]
    public string[]? Slack { get; set; }

    [Parameter, PlanData(typeof(string[]))]
    public string[]? Teams { get; set; }

    [Parameter, PlanData(typeof(string[]))]
    public string[]? Webhook { get; set; }

    [Parameter, ArgumentCompleter(typeof(ChoiceCompleter))]
    public string? NotifyOn { get; set; }

    [Parameter]
    public SwitchParameter NoComment { get; set; }

    [Parameter]
    public string? CommentKey { get; set; }

    [Parameter, PlanData(typeof(SecureString))]
    public SecureString? Token { get; set; }

    [Parameter]
    public SwitchParameter PassThru { get; set; }

    private protected override void Prepare()
    {
        var options = new PublishOptions
        {
            Slack = Context.Data(nameof(Slack)),
            Teams = Context.Data(nameof(Teams)),
            Webhook = Context.Data(nameof(Webhook)),
            NotifyOn = Context.Data(nameof(NotifyOn)),
            NoComment = NoComment,
            CommentKey = CommentKey,
            Token = Context.Data(nameof(Token)),
        };
        publisher = PublisherBinder.Bind(Context, options);
    }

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

        if (publisher.Description.Length == 0)
        {
            Context.Warn(
                "Nothing was published: this is no GitHub Actions or Azure Pipelines job, and no webhook was given."
            );
        }
        else if (ShouldProcess(publisher.Description, "Publish the report"))
        {
            var report = CameFromHistory ? Report.Of([], Received) : new Report(Received);
            Context.WarnAll(publisher.PublishAsync(report).GetAwaiter().GetResult());
        }

        if (PassThru)
        {
            WriteObject(Received, enumerateCollection: true);
        }
    }
}
