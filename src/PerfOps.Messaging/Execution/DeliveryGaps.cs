using System.Runtime.InteropServices;
using PerfOps.Text;

namespace PerfOps.Messaging.Execution;

/// <summary>
/// Finds the longest time for which a destination owed a message and delivered none. Not thread-safe.
/// </summary>
internal sealed class DeliveryGaps
{
    private readonly Dictionary<string, TimeSpan> lastArrivals = [];

    /// <summary>Null until a message has arrived.</summary>
    public TimeSpan? Longest { get; private set; }

    /// <param name="at">On the load's clock.</param>
    /// <param name="latency">Bounds the gap, since the time before a message was due is only idle.</param>
    public void Add(string destination, TimeSpan at, TimeSpan latency)
    {
        ref var last = ref CollectionsMarshal.GetValueRefOrAddDefault(lastArrivals, destination, out _);
        Longest = Durations.Max(Longest ?? TimeSpan.Zero, Durations.Min(at - last, latency));
        last = at;
    }
}
