using System.Net.Sockets;

namespace PerfOps.Protocols.Http.Native;

/// <summary>One connection of an event loop, and the request that is on it.</summary>
internal sealed class NativeConnection(int id)
{
    public int Id => id;

    public Http1ResponseParser Parser { get; } = new();

    /// <summary>Null while it is closed.</summary>
    public Socket? Socket { get; set; }

    public int Handle { get; set; }

    public bool IsConnecting { get; set; }

    public bool IsWatchedForWriting { get; set; }

    public bool HasAnswered { get; set; }

    /// <summary>How many of the target's addresses have been tried.</summary>
    public int Tries { get; set; }

    /// <summary>Null while it is idle.</summary>
    public byte[]? Request { get; set; }

    public int BytesSent { get; set; }

    public NativeUser? User { get; set; }

    public TimeSpan? Due { get; set; }

    public TimeSpan SentAt { get; set; }

    /// <summary>Null when the request went on a connection that was open.</summary>
    public TimeSpan? ConnectedAt { get; set; }

    public TimeSpan? HeadAt { get; set; }

    public void Close()
    {
        Socket?.Dispose();
        Socket = null;
        IsConnecting = false;
        HasAnswered = false;
    }
}
