using System.Net;
using System.Net.Sockets;
using PerfOps.Plans;
using PerfOps.Plans.Readers;
using PerfOps.Services;
using PerfOps.Text;

namespace PerfOps.Tests.Services;

[Slow]
public sealed class ServiceUnderTestTests
{
    [Fact]
    public async Task A_restart_waits_for_a_port_that_has_outlasted_its_process()
    {
        var stop = TestContext.Current.CancellationToken;
        using var folder = new TempFolder();
        var port = ServicePlace.OnFreePort(isBaseline: false).Port;
        var plan = new ServicePlan(
            new("Start", "exit 0", "exit 0"),
            folder.Root,
            new Dictionary<string, string>(),
            new Uri($"http://127.0.0.1:{port}")
        );
        var service = new ServiceUnderTest(plan, new Secrets([]));
        Assert.Null(await service.StartAsync(_ => { }, stop));
        await service.StopAsync();
        using var lingering = new TcpListener(IPAddress.Loopback, port);
        lingering.Start();

        var restart = service.StartAsync(_ => { }, stop);
        (await lingering.AcceptSocketAsync(stop)).Dispose();
        lingering.Stop();

        Assert.Null(await restart);
        await service.StopAsync();
    }
}
