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

    // On Windows SIGQUIT is Ctrl+Break, with which CI agents follow Ctrl+C.
    private static readonly PosixSignal[] Terminations = [PosixSignal.SIGTERM, PosixSignal.SIGHUP, PosixSignal.SIGQUIT];

    private readonly TaskCompletionSource done = new();
    private readonly IDisposable[] registrations;

    public SignalGuard(Action<string> stop, CancellationToken stopped)
    {
        void StopFor(PosixSignal signal)
        {
            stop($"Stopped by {signal}.");
            done.Task.Wait(Grace, CancellationToken.None);
        }

        registrations = [.. OnTermination(StopFor), stopped.Register(() => stop(Cancelled))];
    }

    /// <summary>
    /// Handles the signals that pwsh does not. The latest handler is called first, and when the last has returned, the
    /// process ends as it otherwise would.
    /// </summary>
    public static List<PosixSignalRegistration> OnTermination(Action<PosixSignal> handle) =>
        [.. Terminations.Select(signal => PosixSignalRegistration.Create(signal, context => handle(context.Signal)))];

    public void Dispose()
    {
        done.TrySetResult();
        Array.ForEach(registrations, registration => registration.Dispose());
    }
}
