using System.Net.Http.Json;
using PerfOps.Plans;

namespace PerfOps.Tests.Support;

/// <summary>One server of tests/NodeServer for a class of tests, which runs plans against it one at a time.</summary>
public sealed class NodeServer : IDisposable
{
    private readonly HttpClient client = new();
    private ServerProcess process;
    private Dictionary<string, int> before = [];

    public void Dispose()
    {
        process?.Dispose();
        client.Dispose();
    }

    internal async Task<Plan> PlanOf(string steps, string load = "Users: 1\nIterations: 1")
    {
        process ??= await ServerProcess.NodeServer();
        before = await ReadCounts();
        var yaml = $"BaseUri: {process.Url}\n{load}\nScenarios:\n  Name: s\n  Steps: {steps}";
        return Make.Plan(yaml, folder: Checkout.Path("tests/NodeServer/protos"));
    }

    internal async Task<PerfResult> Run(string steps, string load = "Users: 1\nIterations: 1") =>
        await (await PlanOf(steps, load)).Run();

    /// <summary>Holds what the server has counted since the latest plan was made against a figure.</summary>
    internal async Task AssertCount(string name, long? expected)
    {
        // The server may see a connection's end a moment after the run has.
        long Count(Dictionary<string, int> now) => now.GetValueOrDefault(name) - before.GetValueOrDefault(name);
        for (var tries = 0; tries < 100 && Count(await ReadCounts()) < expected; tries++)
        {
            await Task.Delay(50);
        }

        Assert.Equal((name, expected), (name, Count(await ReadCounts())));
    }

    private Task<Dictionary<string, int>> ReadCounts() =>
        client.GetFromJsonAsync<Dictionary<string, int>>($"{process.Url}/counts");
}
