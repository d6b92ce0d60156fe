using System.Management.Automation;
using PerfOps.Outputs;
using PerfOps.Outputs.Ci;
using PerfOps.Outputs.Web;
using PerfOps.Outputs.Webhooks;
using PerfOps.Plans;

namespace PerfOps.Binding;

internal static class PublisherBinder
{
    /// <param name="token">For the CI host, in place of the one in its variables.</param>
    public static Publisher Bind(PSCmdlet cmdlet, string? token, CancellationToken stopped)
    {
        var arguments = new Arguments(cmdlet);
        var web = new RetryingHttpClient(TimeProvider.System, pause => Task.Delay(pause, stopped), stopped);
        void Log(string line) => cmdlet.WriteInformation(new HostInformationMessage { Message = line }, ["PSHOST"]);

        // A secret that a fork does not get arrives empty, and must not fail the job.
        var hooks =
            from kind in Enum.GetValues<WebhookKind>()
            from item in arguments[kind.ToString()]?.Items() ?? []
            where item.Text().Trim().Length > 0
            select new Webhook(
                kind,
                UrlTemplate.Join(null, item.Text()) ?? throw item.Error("expected an http:// or https:// URL.")
            );
        return new Publisher(
            new CiContext(Environment.GetEnvironmentVariable, Log, web, token is "" ? null : token),
            [.. hooks]
        )
        {
            Comments = arguments["NoComment"]?.Boolean() != true,
            CommentKey = arguments["CommentKey"]?.Text(),
            NotifiesOnlyOnFailure = arguments["NotifyOn"]?.Choice("occasion", ["Always", "Failure"]) == "Failure",
        };
    }
}
