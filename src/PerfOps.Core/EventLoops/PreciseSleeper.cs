using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace PerfOps.EventLoops;

/// <summary>
/// Sleeps for less than a millisecond without spinning, which <see cref="Thread.Sleep(int)"/> cannot.
/// </summary>
internal sealed class PreciseSleeper : IDisposable
{
    private const uint HighResolution = 0x2;
    private const uint AllAccess = 0x1F0003;

    private readonly SafeWaitHandle? windowsTimer = OperatingSystem.IsWindows()
        ? CreateWaitableTimerExW(0, 0, HighResolution, AllAccess)
        : null;

    /// <summary>May wake early, so the caller must look at the clock again.</summary>
    public void Sleep(TimeSpan duration)
    {
        if (duration <= TimeSpan.Zero)
        {
            return;
        }

        if (windowsTimer is null)
        {
            var (seconds, ticks) = Math.DivRem(duration.Ticks, TimeSpan.TicksPerSecond);
            _ = nanosleep(new TimeSpec((nint)seconds, (nint)(ticks * TimeSpan.NanosecondsPerTick)), 0);
        }
        else if (!windowsTimer.IsInvalid && SetWaitableTimer(windowsTimer, -duration.Ticks, 0, 0, 0, 0) != 0)
        {
            _ = WaitForSingleObject(windowsTimer, uint.MaxValue);
        }
        else
        {
            Thread.Sleep((int)Math.Ceiling(duration.TotalMilliseconds));
        }
    }

    public void Dispose() => windowsTimer?.Dispose();

    [DllImport("libc")]
    private static extern int nanosleep(in TimeSpec duration, nint remaining);

    [DllImport("kernel32")]
    private static extern SafeWaitHandle CreateWaitableTimerExW(nint attributes, nint name, uint flags, uint access);

    [DllImport("kernel32")]
    private static extern int SetWaitableTimer(
        SafeWaitHandle timer,
        in long dueTime,
        int period,
        nint routine,
        nint argument,
        int resume
    );

    [DllImport("kernel32")]
    private static extern uint WaitForSingleObject(SafeWaitHandle handle, uint milliseconds);

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct TimeSpec(nint Seconds, nint Nanoseconds);
}
