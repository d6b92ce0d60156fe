using PerfOps.Diagnosis.EventPipes;
using PerfOps.Diagnosis.Profiles;
using PerfOps.Diagnosis.Traces;
using PerfOps.Monitoring.Target;
using PerfOps.Plans;
using PerfOps.Services;
using PerfOps.Storage;

namespace PerfOps.Diagnosis.Sessions;

/// <summary>
/// The ways into one session's target. They are made before it starts, and cost it nothing until they are used.
/// </summary>
internal sealed class TargetProbes : IDisposable
{
    private const int MaxProcesses = 4;

    private readonly Plan plan;
    private readonly ServiceUnderTest? service;
    private readonly OtlpReceiver? ownReceiver;
    private readonly NodeProfiler? node;
    private readonly DateTime madeAt = DateTime.UtcNow;

    /// <param name="shared">
    /// The receiver on the plan's own port, if the test has opened it for several sessions.
    /// </param>
    public TargetProbes(Plan plan, ServiceUnderTest? service, OtlpReceiver? shared)
    {
        this.plan = plan;
        this.service = service;
        if (service is null)
        {
            ownReceiver = shared is null && plan.Diagnosis.Port is { } port ? new OtlpReceiver(port) : null;
            Receiver = shared ?? ownReceiver;
            return;
        }

        // A plan that sends its spans elsewhere is left to do so.
        var own = plan.Service!.Environment;
        var hasOwnEndpoint =
            own.ContainsKey("OTEL_EXPORTER_OTLP_ENDPOINT") || own.ContainsKey("OTEL_EXPORTER_OTLP_TRACES_ENDPOINT");
        ownReceiver = hasOwnEndpoint ? null : new OtlpReceiver(port: 0);
        Receiver = ownReceiver;
        node = new NodeProfiler();
        var variables = (ownReceiver?.Variables() ?? []).Where(variable => !IsSet(variable.Key, own)).ToDictionary();
        var options = own.GetValueOrDefault("NODE_OPTIONS") ?? Environment.GetEnvironmentVariable("NODE_OPTIONS");
        variables["NODE_OPTIONS"] = $"{node.Option} {options}".TrimEnd();
        service.StartVariables = variables;
    }

    /// <summary>Null when the target sends no spans here.</summary>
    public OtlpReceiver? Receiver { get; }

    /// <summary>The target's .NET processes, the largest first, since the others are mostly launchers.</summary>
    public List<int> DotNetProcesses()
    {
        var sources = plan
            .Watch.Select(target => target.Process)
            .OfType<string>()
            .Select(name => new ProcessSource(name, TimeProvider.System));
        try
        {
            var usage = sources
                .SelectMany(source => source.Usage())
                .Concat(service is null ? [] : ProcessUsage.OfFamily(service.Processes(), name: null));
            return
            [
                .. EventPipe
                    .DotNetAmong(usage.OrderByDescending(one => one.Memory).Select(one => one.Id))
                    .Take(MaxProcesses),
            ];
        }
        catch (PerfOpsException)
        {
            // The watch has already said that it may not read them.
            return [];
        }
    }

    /// <param name="answering">The .NET processes that are known to serve the requests.</param>
    public async Task<List<IProfiler>> StartProfilersAsync(IReadOnlyCollection<int> answering, CancellationToken stop)
    {
        var profilers = new List<IProfiler?>();
        if (answering.Count == 0 && node is not null && await node.TryStartAsync(stop))
        {
            return [node];
        }

        foreach (var process in answering.Count > 0 ? answering : DotNetProcesses().Take(1))
        {
            profilers.Add(await DotNetProfiler.TryStartAsync(process));
        }

        return [.. profilers.OfType<IProfiler>()];
    }

    /// <summary>Reads the profile that the service has written by now.</summary>
    /// <param name="requests">All that it has been sent since it started.</param>
    /// <returns>Null when the plan names none, or it cannot be read.</returns>
    public ProfileTally? ReadProfileFile(long requests, Action<string> warn)
    {
        if (plan.Diagnosis.ProfileFile is not { } name || requests == 0)
        {
            return null;
        }

        try
        {
            var path = Path.GetFullPath(name, plan.Service!.Folder);
            var samples =
                File.GetLastWriteTimeUtc(path) < madeAt
                    ? throw new PerfOpsException("The service has not written it.")
                    : TextFile.Guard(path, () => ProfileFile.TryRead(path, warn))
                        ?? throw new PerfOpsException("It is not pprof, speedscope or collapsed stacks.");
            return ProfileTally.OfWhole(samples, requests);
        }
        catch (PerfOpsException error)
        {
            warn($"The profile {name} was not read. {error.Message}");
            return null;
        }
    }

    public void Dispose()
    {
        service?.StartVariables = new Dictionary<string, string>();
        ownReceiver?.Dispose();
        node?.Dispose();
    }

    // A variable for all signals gives way to the one for traces, so the plan's choice of either holds for both.
    private static bool IsSet(string name, IReadOnlyDictionary<string, string> variables) =>
        variables.ContainsKey(name)
        || variables.ContainsKey(name.Replace("_OTLP_TRACES_", "_OTLP_", StringComparison.Ordinal));
}
