using System.Security.Cryptography.X509Certificates;
using MQTTnet;
using PerfOps.Plans;
using PerfOps.Text;

namespace PerfOps.Cluster.Agents;

/// <summary>
/// A client that connects again whenever it must. What is sent meanwhile is lost, which the protocol allows for.
/// </summary>
/// <param name="listener">Gets each topic with its text, one at a time.</param>
internal sealed class MqttChannel(MqttChannelSettings address, string[] topics, Action<string, string> listener)
    : IDisposable
{
    private static readonly TimeSpan BetweenTries = TimeSpan.FromMilliseconds(250);

    private readonly IMqttClient client = new MqttClientFactory().CreateMqttClient();
    private readonly CancellationTokenSource closing = new();

    public async Task OpenAsync(CancellationToken stop)
    {
        // A retained order would start an old run.
        client.ApplicationMessageReceivedAsync += arrival =>
        {
            if (arrival.ApplicationMessage is { Retain: false } message)
            {
                listener(message.Topic, message.ConvertPayloadToString() ?? "");
            }

            return Task.CompletedTask;
        };
        if (await ConnectAsync(stop) is { } problem)
        {
            throw new PerfOpsException($"{address} cannot be used: {problem}");
        }

        _ = KeepAsync(closing.Token);
    }

    /// <summary>Never fails.</summary>
    public async Task SendAsync(string topic, string text)
    {
        try
        {
            await client.PublishStringAsync(topic, text);
        }
        catch (Exception error)
            when (error
                    is MQTTnet.Exceptions.MqttCommunicationException
                        or OperationCanceledException
                        or ObjectDisposedException
                        or InvalidOperationException
            )
        {
            // The next beat says it all again.
        }
    }

    public void Dispose()
    {
        closing.Cancel();
        Task.WaitAny([client.DisconnectAsync()], TimeSpan.FromSeconds(1));
        client.Dispose();
        closing.Dispose();
    }

    private async Task KeepAsync(CancellationToken closed)
    {
        while (!closed.IsCancellationRequested)
        {
            await Task.Delay(BetweenTries, closed);
            _ = client.IsConnected ? null : await ConnectAsync(closed);
        }
    }

    /// <returns>What went wrong, or null.</returns>
    private async Task<string?> ConnectAsync(CancellationToken stop)
    {
        var uri = address.Uri;
        var isSecure = address.Uri.Scheme == "mqtts";
        var options = new MqttClientOptionsBuilder()
            .WithTcpServer(
                uri.IdnHost,
                uri.Port > 0 ? uri.Port
                    : isSecure ? 8883
                    : 1883
            )
            .WithProtocolVersion(MQTTnet.Formatter.MqttProtocolVersion.V311)
            .WithClientId(UniqueIds.ForMqttClient())
            .WithTlsOptions(tls =>
                tls.UseTls(isSecure)
                    .WithTargetHost(uri.IdnHost)
                    .WithRevocationMode(X509RevocationMode.NoCheck)
                    .WithClientCertificates(
                        address.Connection.Certificate is { } own ? [own] : new X509Certificate2Collection()
                    )
                    .WithCertificateValidationHandler(check =>
                        address.Connection.Trusts(address.CaFile, check.Certificate, check.Chain, check.SslPolicyErrors)
                    )
            );
        options = uri.UserInfo.Split(':', 2) is [[_, ..] user, .. var rest]
            ? options.WithCredentials(Uri.UnescapeDataString(user), Uri.UnescapeDataString(string.Concat(rest)))
            : options;
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(stop);
        deadline.CancelAfter(TimeSpan.FromSeconds(10));
        try
        {
            var answer = (await client.ConnectAsync(options.Build(), deadline.Token)).ResultCode;
            foreach (var topic in answer == MqttClientConnectResultCode.Success ? topics : [])
            {
                if (
                    (await client.SubscribeAsync(topic, cancellationToken: deadline.Token)).Items.Single().ResultCode
                    > MqttClientSubscribeResultCode.GrantedQoS2
                )
                {
                    return $"it does not allow a subscription to {topic}.";
                }
            }

            return answer == MqttClientConnectResultCode.Success ? null : $"it answered with {answer}.";
        }
        catch (Exception error)
        {
            return error is OperationCanceledException
                ? "it did not answer in time."
                : error.GetBaseException().Message;
        }
    }
}
