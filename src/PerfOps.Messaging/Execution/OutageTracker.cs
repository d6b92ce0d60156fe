using System.Collections.Concurrent;

namespace PerfOps.Messaging.Execution;

/// <summary>
/// The times when any connection of a run was down. Connections that fail together are one outage. Thread-safe.
/// </summary>
internal sealed class OutageTracker(TimeProvider time)
{
    private readonly Lock gate = new();
    private readonly ConcurrentDictionary<BrokerHost, string> skipped = new();
    private TimeSpan ended;
    private long since;
    private int down;
    private int reconnects;

    public bool IsDown => down > 0;

    public string? LastCause { get; private set; }

    /// <summary>Why a host that could be reached did not end the present outage; null if none has said.</summary>
    public string? Obstacle { get; set; }

    /// <summary>The hosts that were passed over at the start, each with the reason.</summary>
    public IEnumerable<KeyValuePair<BrokerHost, string>> Skipped =>
        skipped.OrderBy(pair => pair.Key.ToString(), StringComparer.Ordinal);

    /// <summary>How long the present outage has lasted.</summary>
    public TimeSpan Present => down > 0 ? time.GetElapsedTime(since) : TimeSpan.Zero;

    public void NoteSkipped(BrokerHost host, string why) => skipped.TryAdd(host, why);

    public void Begin(string cause)
    {
        lock (gate)
        {
            if (down == 0)
            {
                since = time.GetTimestamp();
                LastCause = cause;
                Obstacle = null;
            }

            down++;
        }
    }

    public void End()
    {
        lock (gate)
        {
            if (down == 1)
            {
                ended += Present;
                reconnects++;
            }

            down--;
        }
    }

    /// <summary>What there was since the last call.</summary>
    public (int Reconnects, TimeSpan Downtime) Take()
    {
        lock (gate)
        {
            var taken = (reconnects, ended + Present);
            reconnects = 0;
            ended = -Present;
            return taken;
        }
    }
}
