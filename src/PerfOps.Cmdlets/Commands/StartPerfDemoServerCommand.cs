using System.Management.Automation;
using PerfOps.Base;
using PerfOps.Demo;

namespace PerfOps.Commands;

[Cmdlet(VerbsLifecycle.Start, "PerfDemoServer", SupportsShouldProcess = true)]
[OutputType(typeof(DemoServer))]
public sealed class StartPerfDemoServerCommand : PerfCmdlet
{
    [Parameter]
    public int Port { get; set; }

    [Parameter]
    public object? Delay { get; set; }

    [Parameter]
    public SwitchParameter Wait { get; set; }

    private protected override void Process()
    {
        var port = (int)(Arguments[nameof(Port)]?.Whole(0, ushort.MaxValue) ?? 0);
        var delayMs = Arguments[nameof(Delay)]?.Duration().TotalMilliseconds ?? 0;
        if (delayMs > DemoEndpoints.MaxDelayMs)
        {
            throw new PerfOpsException(
                "-Delay can be at most 1h. A bare number is seconds; write 50ms for milliseconds."
            );
        }

        if (!ShouldProcess(port == 0 ? "a free loopback port" : $"127.0.0.1:{port}", "Start the demo server"))
        {
            return;
        }

        var server = new DemoServer(port) { DelayMs = delayMs };
        WriteObject(server);
        if (Wait)
        {
            Stopped.WaitHandle.WaitOne();
            server.Stop();
        }
    }
}
