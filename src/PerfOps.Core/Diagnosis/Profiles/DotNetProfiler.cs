using System.Diagnostics.Tracing;
using Microsoft.Diagnostics.NETCore.Client;
using PerfOps.Diagnosis.EventPipes;

namespace PerfOps.Diagnosis.Profiles;

/// <summary>Samples the stacks, allocations and lock waits of a .NET process.</summary>
internal sealed class DotNetProfiler(EventPipe pipe, string folder) : IProfiler
{
    private const long CollectionsAndLocks = 0x1 | 0x4000;
    private const string FileName = "profile.nettrace";

    private static readonly EventPipeProvider[] Providers =
    [
        new("Microsoft-DotNETCore-SampleProfiler", EventLevel.Informational),
        new("Microsoft-Windows-DotNETRuntime", EventLevel.Verbose, CollectionsAndLocks),
    ];

    public bool SeesLocks => true;

    /// <returns>Null when the process does not let us in.</returns>
    public static async Task<IProfiler?> TryStartAsync(int process)
    {
        // The names of the methods come last, so the events are kept in a file until then.
        var folder = Directory.CreateTempSubdirectory("perfops-").FullName;
        void Save(Stream events)
        {
            using var file = File.Create(Path.Combine(folder, FileName));
            events.CopyTo(file);
        }

        if (await EventPipe.TryStartAsync(process, Providers, wantsStacks: true, Save) is { } pipe)
        {
            return new DotNetProfiler(pipe, folder);
        }

        Directory.Delete(folder, recursive: true);
        return null;
    }

    public async Task<List<StackSample>?> StopAsync(long idleUntil, CancellationToken stop)
    {
        try
        {
            var isWhole = await pipe.StopAsync(stop);
            return isWhole
                ? await Task.Run(() => DotNetSamples.Read(Path.Combine(folder, FileName), idleUntil), stop)
                    .WaitAsync(stop)
                : null;
        }
        catch (Exception)
        {
            // The reader of these files fails in many ways, and none of them may cost the result.
            return null;
        }
    }

    public void Dispose()
    {
        pipe.Dispose();
        TemporaryFolders.Delete(folder);
    }
}
