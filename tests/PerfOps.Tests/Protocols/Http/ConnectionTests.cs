using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using PerfOps.Protocols.Http.Connections;

namespace PerfOps.Tests.Protocols.Http;

[NeedsServer]
public sealed class ConnectionTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("Method: GET")]
    [InlineData("Body: order")]
    public async Task A_graceful_GOAWAY_fails_nothing_and_repeats_nothing(string request)
    {
        var count = 0;
        await using var backEnd = await Servers.Kestrel(_ =>
        {
            Interlocked.Increment(ref count);
            return Task.Delay(50);
        });
        using var nginx = await ServerProcess.Nginx(
            $"keepalive_requests 7; location / {{ proxy_pass {backEnd.Url()}; }}",
            listenOptions: "http2"
        );

        var result = await Make.UrlPlan(nginx.Url, "{ Users: 60, Iterations: 180, HttpVersion: 2 }", request).Run();

        Assert.Empty(result.Errors.Select(error => $"{error.Cause} {error.Example}"));
        Assert.Equal((180, 180), (result.Total.Ok, count));
    }

    [Fact]
    public async Task A_POST_that_is_given_to_a_connection_as_it_ends_is_sent_on_another()
    {
        using var nginx = await ServerProcess.Nginx("keepalive_requests 100; return 200 ok;", listenOptions: "http2");

        var result = await Make.UrlPlan(nginx.Url, "{ Users: 50, Iterations: 20000, HttpVersion: 2 }", "Method: POST")
            .Run();

        Assert.Equal((null, 20000), (result.Causes(), result.Total.Ok));
    }

    [Theory]
    [InlineData(413, "HTTP 413")]
    [InlineData(200, "Timeout")]
    public async Task Only_a_refusal_ends_an_upload_that_the_server_does_not_read(int status, string cause)
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        var accepted = new ConcurrentBag<Socket>();
        _ = Task.Run(
            async () =>
            {
                while (await listener.AcceptSocketAsync() is { } socket)
                {
                    accepted.Add(socket);
                    await socket.ReceiveAsync(new byte[100]);
                    await socket.SendAsync(
                        Encoding.ASCII.GetBytes($"HTTP/1.1 {status} X\r\nContent-Length: 0\r\n\r\n")
                    );
                }
            },
            TestContext.Current.CancellationToken
        );
        var request =
            $"File: '{folder.Write("large.txt", new string('x', 15_000_000))}', Timeout: {(status == 200 ? "300ms" : "20s")}";

        var results = await EveryPath.Run(engine =>
            Make.UrlPlan(
                $"http://{listener.LocalEndpoint}",
                $"{{ Users: 1, Iterations: 2, Engine: {engine} }}",
                request
            )
        );

        Assert.Equal((cause, 2), (results[0].Causes(), results[0].Total.Failed));
        accepted.ToList().ForEach(socket => socket.Dispose());
    }

    [Theory]
    [InlineData("CaFile: root.pem, Certificate: client.pem", "shop.example", null)]
    [InlineData("CaFile: root.pem, Certificate: client.pfx", "shop.example", null)]
    [InlineData("CaFile: root.pem, Certificate: client.pem", "other.example", "for another name")]
    [InlineData("CaFile: stranger.pem", "shop.example", "not from the authority in CaFile")]
    [InlineData("Certificate: client.pem", "shop.example", "Name its authority with -CaFile")]
    public async Task A_private_authority_is_trusted_and_a_certificate_goes_with_its_intermediates(
        string settings,
        string host,
        string refusal
    )
    {
        WriteCertificates();
        using var nginx = await ServerProcess.Nginx(
            $"ssl_certificate {folder.Path("server.pem")}; ssl_certificate_key {folder.Path("server.pem")}; "
                + $"ssl_client_certificate {folder.Path("root.pem")}; "
                + "ssl_verify_client on; ssl_verify_depth 2; return 204;",
            listenOptions: "ssl"
        );
        var step = $"{{ Path: '{nginx.Url.Replace("http", "https")}', Headers: {{ Host: {host} }} }}";

        var results = await EveryPath.Run(engine =>
            Make.Plan(
                $"{{ Iterations: 1, Engine: {engine}, {settings}, Scenarios: {{ Steps: {step} }} }}",
                folder: folder.Root
            )
        );

        Assert.Equal(refusal is null ? 1 : 0, results[0].Total.Ok);
        Assert.All(results, result => Assert.Contains(refusal ?? "", result.AbortReason ?? ""));
    }

    [Fact]
    public async Task An_address_that_does_not_answer_costs_only_its_head_start()
    {
        var isAbandoned = false;
        async Task<MemoryStream> Connect(IPAddress address, CancellationToken giveUp)
        {
            giveUp.Register(() => isAbandoned |= address.Equals(IPAddress.IPv6Loopback));
            await Task.Delay(address.Equals(IPAddress.Loopback) ? 0 : Timeout.Infinite, giveUp);
            return new MemoryStream();
        }

        IPAddress[] addresses = [IPAddress.IPv6Loopback, IPAddress.Loopback];
        var (_, reached) = await AddressRace.RunAsync(addresses, TimeSpan.FromMilliseconds(1), Connect, default);

        Assert.Equal((IPAddress.Loopback, true), (reached, isAbandoned));
    }

    [Fact]
    public async Task When_every_address_fails_the_first_failure_is_the_cause()
    {
        static Task<MemoryStream> Connect(IPAddress address, CancellationToken giveUp)
        {
            var code = address.Equals(IPAddress.Loopback) ? SocketError.ConnectionRefused : SocketError.NetworkDown;
            return Task.FromException<MemoryStream>(new SocketException((int)code));
        }

        var error = await Assert.ThrowsAsync<SocketException>(() =>
            AddressRace.RunAsync([IPAddress.Loopback, IPAddress.IPv6Loopback], TimeSpan.FromHours(1), Connect, default)
        );

        Assert.Equal(SocketError.ConnectionRefused, error.SocketErrorCode);
    }

    [Fact]
    public async Task A_port_on_which_nothing_listens_is_unreachable_on_every_path()
    {
        using var port = Servers.DeadPort(out var url);

        var results = await EveryPath.Run(engine =>
            Make.UrlPlan(url.Replace("127.0.0.1", "localhost"), $"{{ Iterations: 1, Engine: {engine} }}")
        );

        Assert.Contains("Connection refused", results[0].AbortReason);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Users_on_several_loops_share_one_feed_and_open_no_more_connections_than_they_are(bool isPortable)
    {
        var seen = new ConcurrentBag<(string Connection, string Path)>();
        await using var server = await Servers.Kestrel(
            http => Task.Run(() => seen.Add((http.Connection.Id, http.Request.Path))),
            tls: true
        );
        folder.Write("ids.csv", "id\n" + string.Join('\n', Enumerable.Range(1, 640)));

        var result = await Make.Plan(
                "Users: 64\nIterations: 640\nSkipCertificateCheck: true\n"
                    + "Scenarios: { Feed: ids.csv, FeedOrder: Once, Steps: { Name: a, Path: '/{{id}}' } }",
                $"BaseUri: {server.Url()}",
                folder: folder.Root
            )
            .Run(isPortable);

        Assert.Equal((640, 640), (result.Total.Ok, seen.DistinctBy(request => request.Path).Count()));
        Assert.InRange(seen.DistinctBy(request => request.Connection).Count(), 1, 64);
    }

    private void WriteCertificates()
    {
        using var root = Issue("root", issuer: null);
        using var stranger = Issue("stranger", issuer: null);
        using var intermediate = Issue("intermediate", root);
        using var server = Issue("shop.example", intermediate);
        using var client = Issue("ann.example", intermediate);
        string WithChain(X509Certificate2 leaf) =>
            string.Join(
                '\n',
                leaf.ExportCertificatePem(),
                intermediate.ExportCertificatePem(),
                leaf.GetECDsaPrivateKey().ExportPkcs8PrivateKeyPem()
            );

        folder.Write("root.pem", root.ExportCertificatePem());
        folder.Write("stranger.pem", stranger.ExportCertificatePem());
        folder.Write("server.pem", WithChain(server));
        folder.Write("client.pem", WithChain(client));
        X509Certificate2Collection bundle = [X509CertificateLoader.LoadCertificate(intermediate.RawData), client];
        File.WriteAllBytes(folder.Path("client.pfx"), bundle.Export(X509ContentType.Pkcs12));
    }

    // A name with a dot is a host's, and any other an authority's.
    private static X509Certificate2 Issue(string name, X509Certificate2 issuer)
    {
        var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(!name.Contains('.'), false, 0, true));
        if (issuer is null)
        {
            return request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        }

        var serial = RandomNumberGenerator.GetBytes(8);
        return request.Create(issuer, issuer.NotBefore, issuer.NotAfter, serial).CopyWithPrivateKey(key);
    }
}
