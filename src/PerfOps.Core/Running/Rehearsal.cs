using System.Net.Sockets;
using PerfOps.Demo;
using PerfOps.Http;
using PerfOps.Lean;
using PerfOps.Load;
using PerfOps.Plans;

namespace PerfOps.Running;

/// <summary>
/// Runs the generator once against a server of its own, so that the time .NET takes to load and compile it is not
/// charged to the target's first requests. The target sees nothing of this.
/// </summary>
internal static class Rehearsal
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
            using var transport = new HttpTransport(new Connection());
            var request = new RequestStep("rehearsal", "", "POST", Address.Of(new Uri(server.Uri)))
            {
                Body = new RequestBody("text/plain", "", new BodyPart("a")),
                Timeout = TimeSpan.FromSeconds(1),
            };
            using var lean = isLean
                ? new LeanTarget(
                    request,
                    Hop.First(request, null!),
                    [new(System.Net.IPAddress.Loopback, server.Port)],
                    transport
                )
                : null;
            Journey[] journeys =
            [
                new(request.Name, 1, [new TimedStep(request.Name, request, new HttpStep(request, transport))]),
            ];
            foreach (var (model, level) in new[] { (LoadModel.Closed, 1), (LoadModel.Open, 1000) })
            {
                var load = new LoadShape(model, [new Stage(level, level, request.Timeout)]) { Iterations = 3 };
                var crowd = new Crowd(TimeProvider.System, text => text);
                using var run = new LoadRun(
                    [
                        new LoadGroup(load, journeys)
                        {
                            OwnModel = lean is null
                                ? null
                                : (group, parts, seed) => new LeanModel(lean, group, parts, seed),
                        },
                    ],
                    crowd,
                    new SystemScheduler(),
                    new RunSettings(Seed: 0)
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
