using System.Net.Sockets;
using PerfOps.Demo;
using PerfOps.Http;
using PerfOps.Load;
using PerfOps.Plans;

namespace PerfOps.Running;

/// <summary>
/// Runs the generator once against a server of its own, so that the time .NET takes to load and compile it is not
/// charged to the target's first requests. The target sees nothing of this.
/// </summary>
internal static class Rehearsal
{
    private static readonly Lazy<Task> Once = new(() => Task.Run(Rehearse));

    public static Task Done => Once.Value;

    private static async Task Rehearse()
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
            Journey[] journeys =
            [
                new(request.Name, 1, [new TimedStep(request.Name, request, new HttpStep(request, transport))]),
            ];
            foreach (var (model, level) in new[] { (LoadModel.Closed, 1), (LoadModel.Open, 1000) })
            {
                var load = new LoadShape(model, [new Stage(level, level, request.Timeout)]) { Iterations = 3 };
                var crowd = new Crowd(TimeProvider.System, text => text);
                using var run = new LoadRun(
                    [new LoadGroup(load, journeys)],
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
