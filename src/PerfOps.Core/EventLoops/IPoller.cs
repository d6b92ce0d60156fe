using System.Net;
using System.Net.Sockets;

namespace PerfOps.EventLoops;

/// <summary>Waits until sockets are ready. Any thread may wake it, and only its loop's may do more.</summary>
internal interface IPoller : IDisposable
{
    /// <summary>Starts to connect a non-blocking socket, which becomes writable on success and on failure.</summary>
    /// <exception cref="SocketException">It failed at once.</exception>
    void BeginConnect(Socket socket, IPEndPoint address);

    /// <summary>As <see cref="Socket.Receive(Span{byte}, SocketFlags, out SocketError)"/>.</summary>
    int Receive(Socket socket, Span<byte> buffer, out SocketError error);

    /// <summary>As <see cref="Socket.Send(ReadOnlySpan{byte}, SocketFlags, out SocketError)"/>.</summary>
    int Send(Socket socket, ReadOnlySpan<byte> bytes, out SocketError error);

    void Add(PolledSocket socket);

    void Remove(PolledSocket socket);

    /// <summary>Waits for sockets to become ready, and tells each one that has. It may return early.</summary>
    /// <param name="isPrecise">Whether it must not return even a millisecond late.</param>
    void Wait(TimeSpan longest, bool isPrecise);

    /// <summary>Ends the present wait, or else the next one.</summary>
    void Wake();
}
