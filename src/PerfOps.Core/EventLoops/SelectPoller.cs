using System.Collections;
using System.Net;
using System.Net.Sockets;

namespace PerfOps.EventLoops;

/// <summary>Waits with <see cref="Socket.Select(IList, IList, IList, int)"/>, which every system has.</summary>
internal sealed class SelectPoller : IPoller
{
    private readonly Dictionary<Socket, PolledSocket> sockets = [];
    private readonly List<Socket> readable = [];
    private readonly List<Socket> writable = [];
    private readonly List<Socket> failed = [];

    // Select waits for nothing but sockets, so a wait is ended by a datagram that this one sends to itself.
    private readonly Socket wakeSocket = new(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);
    private PreciseAlarm? alarm;

    public SelectPoller()
    {
        wakeSocket.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        wakeSocket.Connect(wakeSocket.LocalEndPoint!);
        wakeSocket.Blocking = false;
    }

    public void BeginConnect(Socket socket, IPEndPoint address)
    {
        try
        {
            socket.Connect(address);
        }
        catch (SocketException error) when (error.SocketErrorCode is SocketError.WouldBlock or SocketError.InProgress)
        {
            // This is how a non-blocking socket says that connecting is under way.
        }
    }

    public int Receive(Socket socket, Span<byte> buffer, out SocketError error) =>
        socket.Receive(buffer, SocketFlags.None, out error);

    public int Send(Socket socket, ReadOnlySpan<byte> bytes, out SocketError error) =>
        socket.Send(bytes, SocketFlags.None, out error);

    public void Add(PolledSocket socket) => sockets.Add(socket.Socket, socket);

    public void Remove(PolledSocket socket) => sockets.Remove(socket.Socket);

    public void Wait(TimeSpan longest, bool isPrecise)
    {
        // The timeout of Select goes by the system's timer, which on Windows ticks every 15 ms.
        if (isPrecise && longest > TimeSpan.Zero)
        {
            alarm ??= new PreciseAlarm(Wake);
            alarm.RingAfter(longest);
        }

        ListUnready();
        Socket.Select(readable, writable, failed, TimeSpan.FromMilliseconds(Math.Ceiling(longest.TotalMilliseconds)));
        if (readable.Remove(wakeSocket))
        {
            DrainWakeSocket();
        }

        Dispatch(failed, isReadable: true, isWritable: true);
        Dispatch(writable, isReadable: false, isWritable: true);
        Dispatch(readable, isReadable: true, isWritable: false);
    }

    public void Wake() => wakeSocket.Send([0], SocketFlags.None, out _);

    public void Dispose()
    {
        alarm?.Dispose();
        wakeSocket.Dispose();
    }

    private void ListUnready()
    {
        readable.Clear();
        writable.Clear();
        failed.Clear();
        readable.Add(wakeSocket);
        foreach (var (socket, polled) in sockets)
        {
            if (!polled.Readable.IsSet)
            {
                readable.Add(socket);
            }

            // Windows reports a connection that was refused in the third list alone.
            if (!polled.Writable.IsSet)
            {
                writable.Add(socket);
                failed.Add(socket);
            }
        }
    }

    private void DrainWakeSocket()
    {
        Span<byte> datagram = stackalloc byte[1];
        SocketError error;
        do
        {
            wakeSocket.Receive(datagram, SocketFlags.None, out error);
        } while (error == SocketError.Success);
    }

    private void Dispatch(List<Socket> ready, bool isReadable, bool isWritable)
    {
        foreach (var socket in ready)
        {
            sockets[socket].OnReady(isReadable, isWritable, hasPeerClosed: false);
        }
    }
}
