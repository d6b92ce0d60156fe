using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;

namespace PerfOps.EventLoops;

/// <summary>Waits with Linux's epoll, whose cost does not grow with the number of idle sockets.</summary>
internal sealed class EpollPoller : IPoller
{
    private const int MaxEvents = 256;
    private const int WakeSlot = -1;

    // From errno.h, fcntl.h, prctl.h, socket.h and epoll.h. They are the same on every 64-bit processor that .NET runs
    // on.
    private const int Interrupted = 4;
    private const int WouldBlock = 11;
    private const int InProgress = 115;
    private const int CloseOnExec = 0x80000;
    private const int NoSignal = 0x4000;
    private const int SetTimerSlack = 29;
    private const int AddOperation = 1;
    private const int DeleteOperation = 2;
    private const int Readable = 0x1;
    private const int Writable = 0x4;
    private const int Broken = 0x8 | 0x10;
    private const int PeerClosed = 0x2000;
    private const int EdgeTriggered = 1 << 31;

    // An event is flags and then 64 bits of ours, which x86 packs and every other processor aligns.
    private static readonly int Stride = RuntimeInformation.ProcessArchitecture == Architecture.X64 ? 3 : 4;

    private readonly int[] events = new int[MaxEvents * 4];
    private readonly int handle = epoll_create1(CloseOnExec);
    private readonly int wakeHandle = eventfd(0, CloseOnExec);
    private readonly List<PolledSocket?> slots = [];
    private readonly Stack<int> freeSlots = new();
    private bool hasSharpenedTimers;

    public EpollPoller()
    {
        if (handle < 0 || wakeHandle < 0 || Control(AddOperation, wakeHandle, Readable, WakeSlot) < 0)
        {
            Dispose();
            throw new PerfOpsException("This machine ran out of file handles.");
        }
    }

    public static bool IsSupported =>
        OperatingSystem.IsLinux() && Environment.Is64BitProcess && BitConverter.IsLittleEndian;

    // The framework's own call would throw each time, only to say that connecting is under way.
    public void BeginConnect(Socket socket, IPEndPoint address)
    {
        var target = address.Serialize();
        var result = connect((int)socket.Handle, ref target.Buffer.Span[0], target.Size);
        if (result < 0 && Marshal.GetLastPInvokeError() is not (InProgress or Interrupted))
        {
            throw new SocketException();
        }
    }

    // The framework's own calls pass through six layers, which serve sockets that threads share.
    public int Receive(Socket socket, Span<byte> buffer, out SocketError error) =>
        Outcome(recv(FileOf(socket), ref MemoryMarshal.GetReference(buffer), buffer.Length, 0), out error);

    public int Send(Socket socket, ReadOnlySpan<byte> bytes, out SocketError error) =>
        Outcome(send(FileOf(socket), ref MemoryMarshal.GetReference(bytes), bytes.Length, NoSignal), out error);

    public void Add(PolledSocket socket)
    {
        if (freeSlots.Count == 0)
        {
            freeSlots.Push(slots.Count);
            slots.Add(null);
        }

        const int Wanted = Readable | Writable | PeerClosed | EdgeTriggered;
        if (Control(AddOperation, (int)socket.Socket.Handle, Wanted, freeSlots.Peek()) < 0)
        {
            throw new SocketException((int)SocketError.TooManyOpenSockets);
        }

        socket.Slot = freeSlots.Pop();
        slots[socket.Slot] = socket;
    }

    public void Remove(PolledSocket socket)
    {
        _ = Control(DeleteOperation, (int)socket.Socket.Handle, wanted: 0, socket.Slot);
        slots[socket.Slot] = null;
        freeSlots.Push(socket.Slot);
    }

    public void Wait(TimeSpan longest, bool isPrecise)
    {
        var readyCount = isPrecise ? FetchPrecisely(longest) : Fetch((int)Math.Ceiling(longest.TotalMilliseconds));
        for (var index = 0; index < readyCount; index++)
        {
            Dispatch(flags: events[index * Stride], slot: events[(index * Stride) + Stride - 2]);
        }
    }

    public void Wake() => _ = eventfd_write(wakeHandle, 1);

    public void Dispose()
    {
        _ = close(wakeHandle);
        _ = close(handle);
    }

    private static int FileOf(Socket socket) => (int)socket.SafeHandle.DangerousGetHandle();

    // A call on a non-blocking socket never waits, so no signal can interrupt it.
    private static int Outcome(nint count, out SocketError error)
    {
        error =
            count >= 0 ? SocketError.Success
            : Marshal.GetLastPInvokeError() == WouldBlock ? SocketError.WouldBlock
            : new SocketException().SocketErrorCode;
        return (int)Math.Max(count, 0);
    }

    private int Control(int operation, int file, int wanted, int slot)
    {
        Span<int> entry = [wanted, slot, slot, 0];
        return epoll_ctl(handle, operation, file, ref entry[0]);
    }

    /// <returns>How many events there are; -1 when a signal ended the wait.</returns>
    private int Fetch(int milliseconds) => epoll_wait(handle, ref events[0], MaxEvents, milliseconds);

    private int FetchPrecisely(TimeSpan longest)
    {
        if (!hasSharpenedTimers)
        {
            // The kernel otherwise lets this thread's timers run 50 µs late.
            _ = prctl(SetTimerSlack, 1, 0, 0, 0);
            hasSharpenedTimers = true;
        }

        var (milliseconds, ticks) = Math.DivRem(longest.Ticks, TimeSpan.TicksPerMillisecond);
        var readyCount = Fetch((int)milliseconds);
        if (readyCount != 0 || milliseconds > 0 || ticks == 0)
        {
            return readyCount;
        }

        // The timeout of epoll counts whole milliseconds, so the last fraction is waited out on its handle.
        var self = new PollEntry(handle, Readable, 0);
        var fraction = new TimeSpec(0, ticks * TimeSpan.NanosecondsPerTick);
        return ppoll(ref self, 1, fraction, 0) > 0 ? Fetch(0) : 0;
    }

    private void Dispatch(int flags, int slot)
    {
        if (slot == WakeSlot)
        {
            _ = eventfd_read(wakeHandle, out _);
            return;
        }

        slots[slot]
            ?.OnReady(
                isReadable: (flags & (Readable | PeerClosed | Broken)) != 0,
                isWritable: (flags & (Writable | Broken)) != 0,
                hasPeerClosed: (flags & (PeerClosed | Broken)) != 0
            );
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
    private static extern int connect(int socket, ref byte address, int length);

    [DllImport("libc", SetLastError = true)]
    private static extern nint recv(int socket, ref byte buffer, nint length, int flags);

    [DllImport("libc", SetLastError = true)]
    private static extern nint send(int socket, ref byte bytes, nint length, int flags);

    private readonly record struct PollEntry(int Handle, short Wanted, short Found);

    private readonly record struct TimeSpec(long Seconds, long Nanoseconds);
}
