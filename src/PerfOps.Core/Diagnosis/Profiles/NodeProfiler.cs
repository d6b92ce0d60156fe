using System.Diagnostics;
using System.Globalization;
using System.Text.Json;

namespace PerfOps.Diagnosis.Profiles;

/// <summary>
/// Has V8 profile the Node processes of a service, through a script that each loads first. They are told by files,
/// since an inspector's port would let anyone on the machine run code in the service.
/// </summary>
internal sealed class NodeProfiler : IProfiler
{
    public const string ScriptName = "node-profiler.cjs";

    private const int MaxProfileDepth = 2000;

    private static readonly TimeSpan StartPatience = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan StopPatience = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(20);

    private readonly string folder = Directory.CreateTempSubdirectory("perfops-").FullName;
    private readonly string control;

    public NodeProfiler()
    {
        control = Directory.CreateDirectory(Path.Combine(folder, "control")).FullName;
        using (var script = typeof(NodeProfiler).Assembly.GetManifestResourceStream(ScriptName)!)
        using (var file = File.Create(Path.Combine(folder, ScriptName)))
        {
            script.CopyTo(file);
        }

        // Node refuses to start if it cannot read the script, as under another user. The rest stays private.
        if (!OperatingSystem.IsWindows())
        {
            var ownerOnly = File.GetUnixFileMode(folder);
            File.SetUnixFileMode(control, ownerOnly);
            File.SetUnixFileMode(folder, ownerOnly | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute);
        }
    }

    /// <summary>What goes into NODE_OPTIONS.</summary>
    public string Option => $"--require \"{Path.Combine(folder, ScriptName).Replace('\\', '/')}\"";

    public bool SeesLocks => false;

    /// <returns>False when no Node process has started its profiler.</returns>
    public async Task<bool> TryStartAsync(CancellationToken stop)
    {
        var ready = Processes("ready").Where(IsRunning).ToList();
        await TellAsync("start", ready, "started", StartPatience, stop);
        return Processes("started").Any();
    }

    public async Task<List<StackSample>?> StopAsync(long idleUntil, CancellationToken stop)
    {
        await TellAsync("stop", [.. Processes("started")], "json", StopPatience, stop);
        try
        {
            var files = Directory.GetFiles(control, "*.json");
            return files.Length == 0 ? null : [.. files.SelectMany(Read)];
        }
        catch (Exception error)
            when (error is IOException or JsonException or InvalidOperationException or KeyNotFoundException)
        {
            return null;
        }
    }

    public void Dispose() => TemporaryFolders.Delete(folder);

    private static List<StackSample> Read(string path)
    {
        using var file = File.OpenRead(path);
        using var profile = JsonDocument.Parse(file, new JsonDocumentOptions { MaxDepth = MaxProfileDepth });
        var heap = profile.RootElement.TryGetProperty("heap", out var head) ? V8Profile.Allocations(head) : [];
        return [.. V8Profile.Samples(profile.RootElement.GetProperty("cpu")), .. heap];
    }

    // A build tool that the service's command ran first has left its file too.
    private static bool IsRunning(int id)
    {
        try
        {
            using var process = Process.GetProcessById(id);
            return true;
        }
        catch (ArgumentException)
        {
            return false;
        }
    }

    private IEnumerable<int> Processes(string state) =>
        Directory
            .EnumerateFiles(control, $"*.{state}")
            .Select(file => int.Parse(Path.GetFileNameWithoutExtension(file), CultureInfo.InvariantCulture));

    private async Task TellAsync(
        string order,
        List<int> processes,
        string answer,
        TimeSpan patience,
        CancellationToken stop
    )
    {
        await File.WriteAllTextAsync(Path.Combine(control, order), "", CancellationToken.None);
        var clock = Stopwatch.StartNew();
        while (processes.Except(Processes(answer)).Any() && clock.Elapsed < patience && !stop.IsCancellationRequested)
        {
            await Task.Delay(PollInterval, CancellationToken.None);
        }
    }
}
