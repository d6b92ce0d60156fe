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
            using var transport = new HttpTransport(new Version(1, 1), skipCertificateCheck: false);
            var request = new RequestStep
            {
                Name = "rehearsal",
                Identity = "",
                Method = "POST",
                Uri = new Uri(server.Uri),
                Headers = new Dictionary<string, string> { ["Content-Type"] = "text/plain" },
                Body = [1],
                Timeout = TimeSpan.FromSeconds(1),
            };
            Journey[] journeys = [new(1, [new TimedStep(request.Name, new HttpStep(request, transport), request.Timeout)])];
            foreach (var (model, level) in new[] { (LoadModel.Closed, 1), (LoadModel.Open, 1000) })
            {
                var load = new LoadShape(model, [new Stage(level, level, request.Timeout)]) { Iterations = 3 };
                using var run = new LoadRun(load, journeys, new SystemScheduler(), Random.Shared, text => text);
                await run.RunAsync();
            }
        }
        catch (PerfOpsException error) when (error.InnerException is SocketException)
        {
            // Where no port may be opened, the run goes ahead with a cold generator.
        }
    }
}
