namespace PerfOps.EventLoops;

/// <summary>
/// Holds what the sockets of one loop write while it resumes their readers, and then sends it all. A call to the system
/// empties the processor's caches, so the work for many replies costs far less when no such call comes in between.
/// </summary>
internal sealed class SendBatch
{
    private const int Capacity = 64 * 1024;

    private readonly byte[] bytes = new byte[Capacity];
    private readonly Write[] writes = new Write[256];
    private int writeCount;
    private int length;

    /// <summary>Whether it takes writes. At other times they go out at once.</summary>
    public bool IsOpen { get; set; }

    /// <returns>False when the caller must send the bytes itself, which it then may without overtaking any.</returns>
    public bool TryAdd(PolledSocket socket, ReadOnlySpan<byte> message)
    {
        if (!IsOpen || message.Length > Capacity - length || writeCount == writes.Length)
        {
            Flush();
            return false;
        }

        message.CopyTo(bytes.AsSpan(length));
        length += message.Length;
        if (writeCount > 0 && writes[writeCount - 1].Socket == socket)
        {
            writeCount--;
        }

        writes[writeCount] = new Write(socket, length);
        writeCount++;
        return true;
    }

    public void Flush()
    {
        var start = 0;
        for (var index = 0; index < writeCount; index++)
        {
            var (socket, end) = writes[index];
            socket.SendOrKeep(bytes.AsSpan(start, end - start));
            start = end;
        }

        writeCount = 0;
        length = 0;
    }

    /// <param name="End">Where its bytes end. They begin where those of the write before end.</param>
    private readonly record struct Write(PolledSocket Socket, int End);
}
