using PerfOps.Binding.Options;
using PerfOps.Outputs;
using PerfOps.Outputs.Ci;
using PerfOps.Outputs.Web;
using PerfOps.Outputs.Webhooks;
using PerfOps.Parsing;
using PerfOps.Plans;
using PerfOps.Text;

namespace PerfOps.Binding;

/// <summary>Makes the publisher for the CI host that this job runs on, and for the webhooks that were given.</summary>
internal static class PublisherBinder
{
    public static Publisher Bind(CmdletContext context, PublishOptions options) =>
        Bind(context, options, context.Stopped);

    /// <param name="stopped">Ends its calls.</param>
    public static Publisher Bind(CmdletContext context, PublishOptions options, CancellationToken stopped)
    {
        var web = new RetryingHttpClient(TimeProvider.System, pause => Task.Delay(pause, stopped), stopped);
        var token = options.Token?.Text() is { Length: > 0 } given ? given : null;
        List<Webhook> webhooks =
        [
            .. Webhooks(WebhookKind.Slack, options.Slack),
            .. Webhooks(WebhookKind.Teams, options.Teams),
            .. Webhooks(WebhookKind.Webhook, options.Webhook),
        ];
        return new Publisher(new CiContext(Environment.GetEnvironmentVariable, context.WriteHost, web, token), webhooks)
        {
            Comments = !options.NoComment,
            CommentKey = options.CommentKey,
            NotifiesOnlyOnFailure = options.NotifyOn?.Choice("occasion", ["Always", "Failure"]) == "Failure",
        };
    }

    private static IEnumerable<Webhook> Webhooks(WebhookKind kind, Field? urls)
    {
        foreach (var url in urls?.Items() ?? [])
        {
            // A secret that a fork does not get arrives empty, or on Azure as its macro, and must not fail the job.
            if (!string.IsNullOrWhiteSpace(url.Text()) && !EnvironmentVariables.IsUnexpanded(url.Text()))
            {
                var uri = UrlTemplate.Join(null, url.Text()) ?? throw url.Error("expected an http:// or https:// URL.");
                yield return new Webhook(kind, uri);
            }
        }
    }
}
