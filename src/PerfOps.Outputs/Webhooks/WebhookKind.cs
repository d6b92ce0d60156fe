namespace PerfOps.Outputs.Webhooks;

/// <summary>The chat services whose message format is known.</summary>
internal enum WebhookKind
{
    Slack,
    Teams,
    Webhook,
}
