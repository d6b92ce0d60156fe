using System.Runtime.InteropServices;
using PerfOps.Results;
using PerfOps.Running;

namespace PerfOps.Hosting;

/// <summary>Waits for a test on the pipeline thread, and sees its result to disk however the test ends.</summary>
internal static class SupervisedRun
{
    private const string Cancelled = "Stopped by Ctrl+C or by the caller.";

    private static readonly TimeSpan Refresh = TimeSpan.FromMilliseconds(250);

    // CI agents follow SIGTERM with SIGKILL after about 2.5 s.
    private static readonly TimeSpan SignalGrace = TimeSpan.FromSeconds(1.8);

    /// <param name="save">Runs on another thread, since after Ctrl+C the pipeline takes nothing more. Must not throw.</param>
    public static PerfResult Run(PlanRunner runner, ProgressDisplay display, Action<PerfResult> save, CancellationToken stopped)
    {
        var saved = Task.Run(
            async () =>
            {
                var result = await runner.RunAsync();
                save(result);
                return result;
            },
            CancellationToken.None);

        // pwsh does not handle these signals. When the handler returns, the process ends as it otherwise would.
        void StopFor(PosixSignalContext context)
        {
            runner.Stop($"Stopped by {context.Signal}.");
            Task.WaitAny([saved], SignalGrace);
        }

        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, StopFor);
        using var hangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, StopFor);
        using var keyboard = PosixSignalRegistration.Create(PosixSignal.SIGINT, _ => InterruptedScript.FailOnExit());
        using var interrupt = stopped.Register(() => runner.Stop(Cancelled));
        try
        {
            while (Task.WaitAny([saved], Refresh) < 0)
            {
                display.Show(runner.Progress);
            }
        }
        finally
        {
            // Whatever tore the pipeline down, no load may outlive it.
            runner.Stop(Cancelled);
            Task.WaitAny([saved], CancellationToken.None);
        }

        display.Close();
        return saved.GetAwaiter().GetResult();
    }
}
