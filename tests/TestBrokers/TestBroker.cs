using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace TestBrokers;

/// <summary>A broker on free loopback ports, with a temporary folder of its own.</summary>
public abstract class TestBroker : IDisposable
{
    private readonly List<Process> processes = [];

    public abstract string Url { get; }

    public virtual bool IsInstalled => true;

    /// <summary>The certificate of its TLS listener, which is its own authority.</summary>
    public string CaFile => Path.Combine(Folder, "cert.pem");

    protected string Folder { get; } = Directory.CreateTempSubdirectory("perfops-broker-").FullName;

    protected int Port { get; } = FreePort();

    public static TestBroker Create(string name) =>
        name switch
        {
            "rabbitmq" => new RabbitServer(),
            "rabbitmq4" => new RabbitServer(Environment.GetEnvironmentVariable("PERFOPS_TEST_RABBITMQ4") ?? "/none"),
            "cluster" => new RabbitCluster(Environment.GetEnvironmentVariable("PERFOPS_TEST_RABBITMQ4")),
            "emulator" => new PubSubEmulator(),
            "activemq" => new ActiveMqServer(),
            "mosquitto" => new MosquittoServer(),
            "kafka" => new KafkaMock(),
            "pubsub" => new PubSubStandIn(),
            "pulsar" => new PulsarStandIn(),
            _ => throw new ArgumentException($"No broker {name}."),
        };

    /// <summary>Returns when it answers. After <see cref="Kill"/>, it comes back on the same ports.</summary>
    public abstract void Start();

    public virtual void Kill()
    {
        lock (processes)
        {
            foreach (var process in processes)
            {
                process.Kill(entireProcessTree: true);
                process.WaitForExit();
                process.Dispose();
            }

            processes.Clear();
        }
    }

    public void Dispose()
    {
        Kill();
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    protected static int FreePort()
    {
        using var probe = new TcpListener(IPAddress.Loopback, 0);
        probe.Start();
        return ((IPEndPoint)probe.LocalEndpoint).Port;
    }

    protected string Write(string name, string text)
    {
        File.WriteAllText(Path.Combine(Folder, name), text);
        return Path.Combine(Folder, name);
    }

    /// <returns>The key's file.</returns>
    protected string MakeCertificate()
    {
        using var key = RSA.Create(2048);
        var (request, names) = (
            new CertificateRequest("CN=localhost", key, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1),
            new SubjectAlternativeNameBuilder()
        );
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        using var certificate = request.CreateSelfSigned(
            DateTimeOffset.UtcNow.AddDays(-1),
            DateTimeOffset.UtcNow.AddDays(1)
        );
        Write("cert.pem", certificate.ExportCertificatePem());
        return Write("key.pem", key.ExportPkcs8PrivateKeyPem());
    }

    /// <returns>The program's process, once its port answers.</returns>
    protected Process Launch(
        string program,
        string[] arguments,
        int port,
        Dictionary<string, string> environment = null
    )
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = Folder,
        };
        foreach (var (name, value) in environment ?? [])
        {
            start.Environment[name] = value;
        }

        var process = Process.Start(start);
        var said = Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        lock (processes)
        {
            processes.Insert(0, process);
        }

        for (var clock = Stopwatch.StartNew(); !Answers(port); Thread.Sleep(50))
        {
            if (process.HasExited || clock.Elapsed > TimeSpan.FromMinutes(3))
            {
                Kill();
                throw new InvalidOperationException($"{program} did not start. {string.Concat(said.Result)}");
            }
        }

        return process;
    }

    private static bool Answers(int port)
    {
        try
        {
            using var client = new TcpClient();
            client.Connect(IPAddress.Loopback, port);
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }
}
