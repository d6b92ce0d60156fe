namespace PerfOps.Messaging.Execution;

/// <summary>Takes one connection through its broker's hosts in turn. It gets one call at a time.</summary>
/// <param name="first">The place of the host to start with. It may be past the end of the list.</param>
internal sealed class HostRotation(IReadOnlyList<BrokerHost> hosts, int first, TimeProvider time)
{
    /// <summary>How long a host is left alone after it has failed.</summary>
    public static readonly TimeSpan Rest = TimeSpan.FromMilliseconds(250);

    /// <summary>How long a host has to accept a connection.</summary>
    public static readonly TimeSpan TryTimeout = TimeSpan.FromSeconds(10);

    private readonly long?[] failedAt = new long?[hosts.Count];
    private int place = first % hosts.Count;

    public BrokerHost Current => hosts[place];

    /// <summary>How much of its rest the current host still has before it.</summary>
    public TimeSpan RestLeft =>
        failedAt[place] is { } then && time.GetElapsedTime(then) is var rested && rested < Rest
            ? Rest - rested
            : TimeSpan.Zero;

    /// <summary>Notes that the current host has failed, and moves on to the next.</summary>
    public void Advance()
    {
        failedAt[place] = time.GetTimestamp();
        place = (place + 1) % hosts.Count;
    }

    /// <summary>A fault of the current host, with the host's name if there are several.</summary>
    public string Attribute(string fault) => hosts.Count == 1 ? fault : $"{Current}: {fault.TrimEnd('.')}.";

    /// <summary>Tries each host once at most, and gives the connection to the first that accepts.</summary>
    /// <param name="skipped">Is told of each host that was passed over, and why.</param>
    public async Task<T> FirstAsync<T>(
        Func<BrokerHost, Task<T>> connect,
        Action<BrokerHost, string>? skipped,
        CancellationToken cancellation
    )
    {
        var faults = new List<string>();
        while (faults.Count < hosts.Count)
        {
            try
            {
                return await connect(Current);
            }
            catch (Exception error) when (hosts.Count > 1 && !cancellation.IsCancellationRequested)
            {
                var fault = ReconnectingConnection.Explain(error);
                faults.Add(Attribute(fault));
                skipped?.Invoke(Current, fault);
                Advance();
            }
        }

        throw new PerfOpsException(string.Join(' ', faults));
    }
}
