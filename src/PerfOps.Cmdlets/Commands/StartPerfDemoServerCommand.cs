using System.Management.Automation;
using PerfOps.Base;
using PerfOps.Demo;
using PerfOps.Parameters;

namespace PerfOps.Commands;

/// <summary>Starts a small HTTP server on loopback, to try PerfOps on.</summary>
[Cmdlet(VerbsLifecycle.Start, "PerfDemoServer", SupportsShouldProcess = true)]
[OutputType(typeof(DemoServer))]
public sealed class StartPerfDemoServerCommand : PerfCmdlet
{
    [Parameter, WholeNumber<int>(0, ushort.MaxValue)]
    public int Port { get; set; }

    [Parameter, Duration(AllowZero = true)]
    public TimeSpan? Delay { get; set; }

    [Parameter]
    public SwitchParameter Wait { get; set; }

    private protected override void Process()
    {
        var delayMs = Delay?.TotalMilliseconds ?? 0;
        if (delayMs > DemoEndpoints.MaxDelayMs)
        {
            throw new PerfOpsException(
                "-Delay can be at most 1h. A bare number is seconds; write 50ms for milliseconds."
            );
        }

        if (!ShouldProcess(Port == 0 ? "a free loopback port" : $"127.0.0.1:{Port}", "Start the demo server"))
        {
            return;
        }

        var server = new DemoServer(Port) { DelayMs = delayMs };
        WriteObject(server);
        if (Wait)
        {
            Context.Stopped.WaitHandle.WaitOne();
            server.Stop();
        }
    }
}
