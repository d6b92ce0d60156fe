using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;

namespace PerfOps.Protocols.Http.Native;

/// <summary>Linux's epoll, with waits that end to the microsecond, and the two calls that move bytes.</summary>
internal sealed class EpollPoller : IDisposable
{
    public const int WouldBlock = -11;
    public const int WakeId = -1;

    private const int Interrupted = 4;
    private const int CloseOnExec = 0x80000;
    private const int NoSignal = 0x4000;
    private const int SetTimerSlack = 29;
    private const uint Readable = 1;
    private const uint Writable = 4;
    private const int MaxEvents = 256;

    // An event is flags and then 64 bits of ours, which x86 packs and every other processor aligns.
    private static readonly int Stride = RuntimeInformation.ProcessArchitecture is Architecture.X64 or Architecture.X86
        ? 3
        : 4;

    private readonly int[] events = new int[MaxEvents * 4];
    private readonly int handle = epoll_create1(CloseOnExec);
    private readonly int wakeHandle = eventfd(0, CloseOnExec);

    public EpollPoller()
    {
        if (handle < 0 || wakeHandle < 0)
        {
            Dispose();
            throw new PerfOpsException("This machine ran out of file handles.");
        }

        Watch(wakeHandle, WakeId, wantsToWrite: false, isNew: true);
    }

    public static bool IsSupported =>
        OperatingSystem.IsLinux() && Environment.Is64BitProcess && BitConverter.IsLittleEndian;

    /// <summary>The kernel otherwise lets this thread's timers run 50 µs late.</summary>
    public static void SharpenTimers() => _ = prctl(SetTimerSlack, 1, 0, 0, 0);

    /// <returns>The number of bytes, or minus the error's number.</returns>
    public static int Send(int socket, ReadOnlySpan<byte> bytes) =>
        Checked(send(socket, in MemoryMarshal.GetReference(bytes), bytes.Length, NoSignal));

    public static int Receive(int socket, Span<byte> buffer) =>
        Checked(recv(socket, ref MemoryMarshal.GetReference(buffer), buffer.Length, 0));

    /// <summary>Only begins to. The framework's own call would throw each time to say so.</summary>
    public static void Connect(int socket, IPEndPoint target)
    {
        const int InProgress = 115;
        var address = target.Serialize();
        if (
            connect(socket, ref address.Buffer.Span[0], address.Size) < 0
            && Marshal.GetLastPInvokeError() is not (InProgress or Interrupted)
        )
        {
            throw new SocketException();
        }
    }

    public void Watch(int socket, int id, bool wantsToWrite, bool isNew)
    {
        Span<int> wanted = [(int)(Readable | (wantsToWrite ? Writable : 0)), id, id, 0];
        _ = epoll_ctl(handle, isNew ? 1 : 3, socket, ref wanted[0]);
    }

    /// <returns>How many sockets are ready.</returns>
    public int Wait(TimeSpan longest)
    {
        var (whole, rest) = Math.DivRem(Math.Max(longest.Ticks, 0), TimeSpan.TicksPerMillisecond);
        if (whole == 0 && rest > 0 && (epoll_wait(handle, ref events[0], MaxEvents, 0) is var ready and not 0))
        {
            return Math.Max(ready, 0);
        }

        // Its own timeout counts whole milliseconds, so the last fraction is waited out on its handle.
        var self = new PollEntry(handle, (short)Readable, 0);
        return whole == 0 && rest > 0 && ppoll(ref self, 1, new TimeSpec(0, rest * TimeSpan.NanosecondsPerTick), 0) <= 0
            ? 0
            : Math.Max(epoll_wait(handle, ref events[0], MaxEvents, (int)whole), 0);
    }

    public int IdAt(int index) => events[(index * Stride) + Stride - 2];

    /// <summary>Ends a wait, from any thread, with the id <see cref="WakeId"/>.</summary>
    public void Wake() => _ = eventfd_write(wakeHandle, 1);

    public void DrainWake() => _ = eventfd_read(wakeHandle, out _);

    public void Dispose() => _ = close(wakeHandle) + close(handle);

    private static int Checked(nint count)
    {
        if (count >= 0)
        {
            return (int)count;
        }

        return Marshal.GetLastPInvokeError() is not Interrupted and var error ? -error : WouldBlock;
    }

    [DllImport("libc")]
    private static extern int epoll_create1(int flags);

    [DllImport("libc")]
    private static extern int epoll_ctl(int poller, int operation, int socket, ref int wanted);

    [DllImport("libc")]
    private static extern int epoll_wait(int poller, ref int events, int most, int milliseconds);

    [DllImport("libc")]
    private static extern int ppoll(ref PollEntry entries, nuint count, in TimeSpec timeout, nint signals);

    [DllImport("libc")]
    private static extern int eventfd(uint start, int flags);

    [DllImport("libc")]
    private static extern int eventfd_write(int handle, ulong value);

    [DllImport("libc")]
    private static extern int eventfd_read(int handle, out ulong value);

    [DllImport("libc")]
    private static extern int prctl(int option, nuint value, nuint third, nuint fourth, nuint fifth);

    [DllImport("libc")]
    private static extern int close(int handle);

    [DllImport("libc", SetLastError = true)]
    private static extern nint send(int socket, in byte bytes, nint length, int flags);

    [DllImport("libc", SetLastError = true)]
    private static extern nint recv(int socket, ref byte buffer, nint length, int flags);

    [DllImport("libc", SetLastError = true)]
    private static extern int connect(int socket, ref byte address, int length);

    private readonly record struct PollEntry(int Handle, short Wanted, short Found);

    private readonly record struct TimeSpec(long Seconds, long Nanoseconds);
}
