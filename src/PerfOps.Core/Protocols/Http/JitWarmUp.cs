using System.Net.Sockets;
using PerfOps.Demo;
using PerfOps.Engine;
using PerfOps.Engine.Steps;
using PerfOps.Engine.Timing;
using PerfOps.Engine.Users;
using PerfOps.Plans;
using PerfOps.Protocols.Http.Client;
using PerfOps.Protocols.Http.Native;

namespace PerfOps.Protocols.Http;

/// <summary>
/// Runs the generator once against a server of its own, so that the time .NET takes to load and compile it is not
/// charged to the target's first requests. The target sees nothing of this.
/// </summary>
internal static class JitWarmUp
{
    private static readonly Lazy<Task> General = new(() => Task.Run(() => Rehearse(isLean: false)));
    private static readonly Lazy<Task> Lean = new(() => Task.Run(() => Rehearse(isLean: true)));

    /// <summary>Each path is rehearsed once in a process.</summary>
    public static Task Of(bool isLean) => (isLean ? Lean : General).Value;

    private static async Task Rehearse(bool isLean)
    {
        try
        {
            using var server = new DemoServer(port: 0);
            using var transport = new HttpTransport(new ConnectionSettings());
            var request = new HttpStep("rehearsal", "", "POST", UrlTemplate.Of(new Uri(server.Uri)))
            {
                Body = new BodyTemplate("text/plain", "", new BodyPart("a")),
                Timeout = TimeSpan.FromSeconds(1),
            };
            using var lean = isLean
                ? new NativeTarget(
                    request,
                    PreparedRequest.First(request, null!),
                    [new(System.Net.IPAddress.Loopback, server.Port)],
                    transport
                )
                : null;
            CompiledScenario[] journeys =
            [
                new(request.Name, 1, [new CompiledStep(request.Name, request, new HttpAction(request, transport))]),
            ];
            foreach (var (model, level) in new[] { (LoadModel.Closed, 1), (LoadModel.Open, 1000) })
            {
                var load = new LoadShape(model, [new Stage(level, level, request.Timeout)]) { Iterations = 3 };
                var userPool = new VirtualUserPool(TimeProvider.System, text => text);
                using var run = new LoadRun(
                    [new LoadGroup(load, journeys)],
                    userPool,
                    new SystemScheduler(),
                    new RunSettings(Seed: 0) { Driver = lean is null ? new ThreadPoolDriver() : new NativeDriver(lean) }
                );
                await run.RunAsync();
            }
        }
        catch (PerfOpsException error) when (error.InnerException is SocketException)
        {
            // Where no port may be opened, the run goes ahead with a cold generator.
        }
    }
}
