using System.IO.Compression;
using System.Security.Cryptography;
using PerfOps.Plans;

namespace PerfOps.Remoting;

/// <summary>What a host needs of this module to be a worker, for one that lacks this very build.</summary>
internal sealed class WorkerPackage(Plan plan)
{
    private static readonly string Folder = Path.GetDirectoryName(typeof(WorkerPackage).Assembly.Location)!;

    // Reports, sinks and watching stay with the coordinator.
    private static readonly string[] Unneeded =
    [
        "DocumentFormat.",
        "System.IO.Packaging",
        "OpenTelemetry",
        "Microsoft.Diagnostics.",
    ];
    private static readonly string[] OfBrokers =
    [
        "Amqp.",
        "Confluent.",
        "DotPulsar",
        "Google.",
        "Grpc.",
        "MQTTnet",
        "Newtonsoft.",
        "RabbitMQ.",
    ];

    private readonly Dictionary<string, byte[]> archives = [];

    /// <summary>Equal for equal builds.</summary>
    public static string Fingerprint { get; } =
        string.Concat(
            Directory
                .GetFiles(Folder, "PerfOps.*.dll")
                .Order(StringComparer.Ordinal)
                .Select(file => Convert.ToHexString(SHA256.HashData(File.ReadAllBytes(file))))
        );

    /// <param name="platform">Such as linux-arm64.</param>
    public byte[] For(string platform)
    {
        lock (archives)
        {
            if (!archives.TryGetValue(platform, out var archive))
            {
                archive = Zip(FilesFor(platform));
                archives[platform] = archive;
            }

            return archive;
        }
    }

    private List<string> FilesFor(string platform)
    {
        var brokers = plan.AllSteps.OfType<BrokerStep>().ToList();
        string[] leftOut = brokers.Count == 0 ? [.. Unneeded, .. OfBrokers] : Unneeded;
        bool IsNeeded(string file) =>
            !leftOut.Any(start => Path.GetFileName(file).StartsWith(start, StringComparison.Ordinal));

        var files = Directory.GetFiles(Folder, "*.dll").Where(IsNeeded).ToList();
        var nativeFolder = Path.Combine(Folder, "native", Path.GetFileName(platform));
        var usesKafka = brokers.Exists(step => step.Target.Contains("kafka", StringComparison.Ordinal));
        if (usesKafka && Directory.Exists(nativeFolder))
        {
            files.AddRange(Directory.GetFiles(nativeFolder));
        }

        return files;
    }

    private static byte[] Zip(IEnumerable<string> files)
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var file in files)
            {
                zip.CreateEntryFromFile(
                    file,
                    Path.GetRelativePath(Folder, file).Replace('\\', '/'),
                    CompressionLevel.Fastest
                );
            }
        }

        return bytes.ToArray();
    }
}
