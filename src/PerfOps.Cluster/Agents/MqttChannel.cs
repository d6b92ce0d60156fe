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
        // A retained command would start an old run.
        client.ApplicationMessageReceivedAsync += arrival =>
        {
            if (arrival.ApplicationMessage is { Retain: false } message)
            {
                listener(message.Topic, message.ConvertPayloadToString() ?? "");
            }

            return Task.CompletedTask;
        };
        await ConnectAsync(stop);
        _ = StayConnectedAsync(closing.Token);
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
            // The next heartbeat repeats the whole state.
        }
    }

    public void Dispose()
    {
        closing.Cancel();
        Task.WaitAny([client.DisconnectAsync()], TimeSpan.FromSeconds(1));
        client.Dispose();
        closing.Dispose();
    }

    private async Task StayConnectedAsync(CancellationToken closed)
    {
        while (!closed.IsCancellationRequested)
        {
            await Task.Delay(BetweenTries, closed);
            try
            {
                if (!client.IsConnected)
                {
                    await ConnectAsync(closed);
                }
            }
            catch (PerfOpsException)
            {
                // The broker may be back by the next try. A lasting outage shows as missing heartbeats.
            }
        }
    }

    private async Task ConnectAsync(CancellationToken stop)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(stop);
        deadline.CancelAfter(TimeSpan.FromSeconds(10));
        try
        {
            var answer = await client.ConnectAsync(BuildOptions(), deadline.Token);
            if (answer.ResultCode != MqttClientConnectResultCode.Success)
            {
                throw new PerfOpsException($"it answered with {answer.ResultCode}.");
            }

            foreach (var topic in topics)
            {
                var subscription = await client.SubscribeAsync(topic, cancellationToken: deadline.Token);
                if (subscription.Items.Single().ResultCode > MqttClientSubscribeResultCode.GrantedQoS2)
                {
                    throw new PerfOpsException($"it does not allow a subscription to {topic}.");
                }
            }
        }
        catch (Exception error)
        {
            var cause =
                error is OperationCanceledException ? "it did not answer in time." : error.GetBaseException().Message;
            throw new PerfOpsException($"{address} cannot be used: {cause}");
        }
    }

    private MqttClientOptions BuildOptions()
    {
        var uri = address.Uri;
        var isSecure = uri.Scheme == "mqtts";
        var defaultPort = isSecure ? 8883 : 1883;
        X509Certificate2Collection certificates = address.Connection.Certificate is { } own ? [own] : [];
        var options = new MqttClientOptionsBuilder()
            .WithTcpServer(uri.IdnHost, uri.Port > 0 ? uri.Port : defaultPort)
            .WithProtocolVersion(MQTTnet.Formatter.MqttProtocolVersion.V311)
            .WithClientId(UniqueIds.ForMqttClient())
            .WithTlsOptions(tls =>
                tls.UseTls(isSecure)
                    .WithTargetHost(uri.IdnHost)
                    .WithRevocationMode(X509RevocationMode.NoCheck)
                    .WithClientCertificates(certificates)
                    .WithCertificateValidationHandler(check =>
                        address.Connection.Trusts(
                            address.Connection.CaFile,
                            check.Certificate,
                            check.Chain,
                            check.SslPolicyErrors
                        )
                    )
            );
        var credentials = uri.UserInfo.Split(':', 2);
        if (credentials[0].Length > 0)
        {
            var password = credentials.ElementAtOrDefault(1) ?? "";
            options = options.WithCredentials(Uri.UnescapeDataString(credentials[0]), Uri.UnescapeDataString(password));
        }

        return options.Build();
    }
}
