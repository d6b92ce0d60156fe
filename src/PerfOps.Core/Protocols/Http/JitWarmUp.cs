using System.Net.Sockets;
using PerfOps.Demo;
using PerfOps.Engine;
using PerfOps.Engine.Steps;
using PerfOps.Engine.Timing;
using PerfOps.Engine.Users;
using PerfOps.EventLoops;
using PerfOps.Monitoring.Live;
using PerfOps.Plans;
using PerfOps.Protocols.Http.Client;
using PerfOps.Results;

namespace PerfOps.Protocols.Http;

/// <summary>
/// Runs an HTTP client against a server of its own, so that the time .NET takes to load and compile it is not charged
/// to the target's first requests. The target sees nothing of this.
/// </summary>
internal static class JitWarmUp
{
    private const string StepName = "warm-up";
    private const int IterationsPerModel = 3;

    private static readonly TimeSpan MaxDuration = TimeSpan.FromSeconds(1);
    private static readonly Lazy<Task> General = new(() => Task.Run(() => RunAsync(isNative: false)));
    private static readonly Lazy<Task> Native = new(() => Task.Run(() => RunAsync(isNative: true)));

    /// <summary>Each client is warmed up once in a process.</summary>
    public static Task RunOnceAsync(bool isNative) => isNative ? Native.Value : General.Value;

    private static async Task RunAsync(bool isNative)
    {
        try
        {
            using var server = new DemoServer(port: 0);
            await RunAgainstAsync(server, isNative);
        }
        catch (PerfOpsException error) when (error.InnerException is SocketException)
        {
            // Where no port may be opened, the run goes ahead with a cold generator.
        }
    }

    private static async Task RunAgainstAsync(DemoServer server, bool isNative)
    {
        var users = new VirtualUserPool(TimeProvider.System, redact: text => text);
        var template = new RequestTemplate("POST", UrlTemplate.Of(new Uri(server.Uri)))
        {
            Body = new BodyTemplate("text/plain", identity: "", new BodyPart("a")),
        };
        using var transport = new HttpTransport(new ConnectionSettings()) { PrefersNative = isNative };
        var step = new HttpStep(StepName, Identity: "", template) { Timeout = MaxDuration };
        var action = new HttpAction(template, transport, new(template, ifSubjects: []), new(keepsBody: false));
        var compiled = new CompiledStep(StepName, step, action);
        var scenario = new CompiledScenario(StepName, Weight: 1, [compiled]);
        var loops = new EventLoopPool();
        try
        {
            foreach (var (model, level) in new[] { (LoadModel.Closed, 1), (LoadModel.Open, 1000) })
            {
                var stage = new Stage(level, level, MaxDuration);
                var load = new LoadGroup(new LoadShape(model, [stage]) { Iterations = IterationsPerModel }, [scenario]);
                var settings = new LoadSettings(Seed: 0) { Driver = new EventLoopDriver(loops) };
                using var run = new LocalLoad([load], users, new SystemScheduler(), settings);
                var ended = await run.RunAsync();

                // The progress and the first checkpoint would otherwise be compiled in the middle of the load.
                _ = RunProgress.Of(run, StepName, breached: null).ToString();
                _ = ResultFile.Write(new PerfResult(StepName, [ended]));
            }
        }
        finally
        {
            await loops.CloseAsync();
        }
    }
}
