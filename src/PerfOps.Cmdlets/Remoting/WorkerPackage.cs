using System.IO.Compression;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Security.Cryptography;
using PerfOps.Plans;
using PerfOps.Protocols;

namespace PerfOps.Remoting;

/// <summary>What a host needs of this module to be a worker, for one that lacks this very build.</summary>
internal sealed class WorkerPackage(Plan plan)
{
    private static readonly string Folder = Path.GetDirectoryName(typeof(WorkerPackage).Assembly.Location)!;

    // Reports, sinks and watching stay with the coordinator, and so do the libraries that only they use.
    private static readonly string[] OfCoordinator =
    [
        "PerfOps.Reports",
        "PerfOps.Outputs",
        "Microsoft.Diagnostics.NETCore.Client",
        "Microsoft.Diagnostics.Tracing.TraceEvent",
    ];

    private readonly Dictionary<string, byte[]> archives = [];

    /// <summary>The module's own assemblies, all of which a worker gets.</summary>
    public static string[] Assemblies { get; } =
    [
        "PerfOps.Loader",
        "PerfOps.Cmdlets",
        "PerfOps.Cluster",
        "PerfOps.Formats",
        "PerfOps.Outputs",
        "PerfOps.Reports",
        .. ProtocolList.Assemblies,
    ];

    /// <summary>Equal for equal builds.</summary>
    public static string Fingerprint { get; } =
        string.Concat(Assemblies.Select(name => Convert.ToHexString(SHA256.HashData(File.ReadAllBytes(PathOf(name))))));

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

    private static string PathOf(string assembly) => Path.Combine(Folder, $"{assembly}.dll");

    /// <summary>The module's assemblies with all that they refer to, except through those that are left out.</summary>
    private static HashSet<string> Reachable(IReadOnlyCollection<string> leftOut)
    {
        var reached = Assemblies.ToHashSet();
        var pending = new Queue<string>(Assemblies.Except(leftOut));
        while (pending.TryDequeue(out var assembly))
        {
            using var file = new PEReader(File.OpenRead(PathOf(assembly)));
            var metadata = file.GetMetadataReader();
            var references = metadata.AssemblyReferences.Select(handle =>
                metadata.GetString(metadata.GetAssemblyReference(handle).Name)
            );
            foreach (
                var name in references.Except(leftOut).Where(name => File.Exists(PathOf(name)) && reached.Add(name))
            )
            {
                pending.Enqueue(name);
            }
        }

        return reached;
    }

    private List<string> FilesFor(string platform)
    {
        var used = plan
            .AllSteps.Select(step => step.GetType())
            .Append(typeof(Plan))
            .Select(type => type.Assembly.GetName().Name!);
        var unneeded = Reachable(leftOut: [])
            .Except(Reachable([.. OfCoordinator, .. ProtocolList.Assemblies.Except(used)]));
        var files = Directory.GetFiles(Folder, "*.dll").Except(unneeded.Select(PathOf)).ToList();
        var imageFolder = Path.Combine(Folder, "ready", Path.GetFileName(platform));
        var images = used.Distinct().Select(name => Path.Combine(imageFolder, $"{name}.dll"));
        files.AddRange(images.Where(File.Exists));
        var nativeFolder = Path.Combine(Folder, "native", Path.GetFileName(platform));
        var usesKafka = plan
            .AllSteps.OfType<BrokerStep>()
            .Any(step => step.Target.Contains("kafka", StringComparison.Ordinal));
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
