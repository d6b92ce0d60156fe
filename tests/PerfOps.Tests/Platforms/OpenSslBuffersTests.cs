using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using PerfOps.Platforms;

namespace PerfOps.Tests.Platforms;

public sealed class OpenSslBuffersTests
{
    [Fact]
    public async Task This_runtime_lets_a_connection_free_its_buffers_and_it_still_carries_many_records()
    {
        Assert.SkipUnless(
            OperatingSystem.IsLinux() && SafeEvpPKeyHandle.OpenSslVersion >> 28 == 3,
            "It needs OpenSSL 3."
        );
        var stop = TestContext.Current.CancellationToken;
        using var key = ECDsa.Create();
        using var certificate = new CertificateRequest("CN=localhost", key, HashAlgorithmName.SHA256).CreateSelfSigned(
            DateTimeOffset.Now.AddDays(-1),
            DateTimeOffset.Now.AddDays(1)
        );
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        using var socket = new TcpClient();
        await socket.ConnectAsync((IPEndPoint)listener.LocalEndpoint, stop);
        using var accepted = await listener.AcceptTcpClientAsync(stop);
        await using var server = new SslStream(accepted.GetStream());
        await using var client = new SslStream(
            socket.GetStream(),
            false,
            (_, shown, _, _) => certificate.Equals(shown)
        );
        await Task.WhenAll(
            server.AuthenticateAsServerAsync(certificate),
            client.AuthenticateAsClientAsync("localhost")
        );

        Assert.True(OpenSslBuffers.ReleaseWhenEmpty(client));

        var (sent, received) = (RandomNumberGenerator.GetBytes(100_000), new byte[100_000]);
        foreach (var (from, to) in new[] { (server, client), (client, server), (server, client) })
        {
            Array.Clear(received);
            await Task.WhenAll(from.WriteAsync(sent, stop).AsTask(), to.ReadExactlyAsync(received, stop).AsTask());
            Assert.Equal(sent, received);
        }
    }
}
