using System.Runtime.InteropServices;

namespace PerfOps.Runtime;

/// <summary>
/// Stops a test on Ctrl+C, SIGTERM, SIGHUP or SIGQUIT, and keeps the process alive until its result is on disk.
/// </summary>
internal sealed class SignalGuard : IDisposable
{
    public const string Cancelled = "Stopped by Ctrl+C or by the caller.";

    // CI agents follow SIGTERM with SIGKILL after about 2.5 s. The result is saved first; this is for tear-downs.
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(30);

    private readonly TaskCompletionSource done = new();
    private readonly IDisposable[] registrations;

    public SignalGuard(Action<string> stop, CancellationToken stopped)
    {
        // pwsh does not handle these signals. When the handler returns, the process ends as it otherwise would.
        void StopFor(PosixSignalContext context)
        {
            stop($"Stopped by {context.Signal}.");
            done.Task.Wait(Grace, CancellationToken.None);
        }

        registrations =
        [
            PosixSignalRegistration.Create(PosixSignal.SIGTERM, StopFor),
            PosixSignalRegistration.Create(PosixSignal.SIGHUP, StopFor),
            // On Windows this is Ctrl+Break, with which CI agents follow Ctrl+C.
            PosixSignalRegistration.Create(PosixSignal.SIGQUIT, StopFor),
            stopped.Register(() => stop(Cancelled)),
        ];
    }

    public void Dispose()
    {
        done.TrySetResult();
        Array.ForEach(registrations, registration => registration.Dispose());
    }
}
