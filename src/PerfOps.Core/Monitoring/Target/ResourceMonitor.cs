using PerfOps.Engine;
using PerfOps.Engine.Steps;
using PerfOps.Engine.Timing;
using PerfOps.Engine.Users;
using PerfOps.Plans;
using PerfOps.Protocols.Scripts;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Monitoring.Target;

/// <summary>Reads the target's resources once a second during one run. A source that fails only warns.</summary>
internal sealed class ResourceMonitor : IDisposable
{
    private const int MaxTracks = 100;

    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan ReadTimeout = TimeSpan.FromSeconds(10);

    private readonly Lock gate = new();
    private readonly List<(string? Name, IResourceSource Source)> sources;
    private readonly OrderedDictionary<string, ResourceTrack> tracks = [];
    private readonly Dictionary<IResourceSource, (int Count, string Why)> misses = [];

    public ResourceMonitor(IEnumerable<(string? Name, IResourceSource Source)> sources) => this.sources = [.. sources];

    public static ResourceMonitor For(Plan plan, VirtualUserPool userPool, IScriptHost? scripts) =>
        new(
            plan.Watch.Select(target =>
                (
                    target.Name,
                    target switch
                    {
                        { Process: { } process } => new ProcessSource(process, userPool.Time),
                        { Prometheus: { } uri } => new PrometheusSource(
                            uri,
                            target.Metrics,
                            plan.Connection,
                            userPool.Time
                        ),
                        _ => (IResourceSource)new ScriptSource(scripts!.Probe(target.Script!), userPool),
                    }
                )
            )
        );

    /// <summary>Takes a first reading of each source, which rates start from.</summary>
    /// <returns>Null when all of them can be read.</returns>
    public async Task<SetupFailure?> CheckAsync(TimeProvider time, CancellationToken stop)
    {
        await Task.WhenAll(sources.Select(one => Read(one.Source, time, stop)));
        var problem = misses.Select(miss => $"Cannot watch {miss.Key.Description}. {miss.Value.Why}").FirstOrDefault();
        misses.Clear();
        return problem is null ? null : new SetupFailure(problem);
    }

    public Task RunAsync(RunClock clock, CancellationToken ended) =>
        Task.WhenAll(sources.Select(one => Follow(one.Name, one.Source, clock, ended)));

    public Run AddTo(Run run)
    {
        if (sources.Count == 0)
        {
            return run;
        }

        return run with
        {
            Resources = [.. run.Resources ?? [], .. tracks.Values.Select(track => track.Build())],
            Warnings =
            [
                .. run.Warnings,
                .. tracks.Values.Select(track => track.Warning).OfType<string>(),
                .. misses.Select(miss =>
                    $"{NumberFormat.Plural(miss.Value.Count, "reading")} of {miss.Key.Description} failed. "
                    + $"{miss.Value.Why}"
                ),
            ],
        };
    }

    public void Dispose() => sources.ForEach(one => one.Source.Dispose());

    private async Task Follow(string? prefix, IResourceSource source, RunClock clock, CancellationToken ended)
    {
        // The first reading comes early, so that a short run has one too.
        for (var next = Interval / 2; ; next = TimeSpan.FromTicks(Math.Max((next + Interval).Ticks, clock.Now.Ticks)))
        {
            await clock.WaitUntil(next, ended);
            if (ended.IsCancellationRequested)
            {
                return;
            }

            var at = clock.Now.TotalSeconds;
            var readings = await Read(source, clock.Time, ended);
            lock (gate)
            {
                foreach (var reading in readings)
                {
                    var name = prefix is null ? reading.Name : $"{prefix}_{reading.Name}";
                    if (tracks.Count < MaxTracks && !tracks.ContainsKey(name))
                    {
                        tracks[name] = new ResourceTrack(name, reading.Unit);
                    }

                    tracks.GetValueOrDefault(name)?.Add(at, reading.Value);
                }
            }
        }
    }

    private async Task<IReadOnlyList<MetricSample>> Read(
        IResourceSource source,
        TimeProvider time,
        CancellationToken ended
    )
    {
        using var deadline = new CancellationTokenSource(ReadTimeout, time);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(deadline.Token, ended);
        try
        {
            return await source.ReadAsync(either.Token);
        }
        catch (Exception) when (ended.IsCancellationRequested)
        {
            return [];
        }
        catch (Exception error)
        {
            lock (gate)
            {
                misses[source] = (
                    misses.GetValueOrDefault(source).Count + 1,
                    deadline.IsCancellationRequested ? "It did not answer in time." : error.Message
                );
            }

            return [];
        }
    }
}
