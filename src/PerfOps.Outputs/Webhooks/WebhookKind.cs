namespace PerfOps.Outputs.Webhooks;

internal enum WebhookKind
{
    Slack,
    Teams,
    Webhook,
}
