using System.Runtime.InteropServices;
using PerfOps.Text;

namespace PerfOps.Messaging.Execution;

/// <summary>
/// Finds the longest time for which a destination owed a message and delivered none. Times are on the load's clock.
/// Thread-safe.
/// </summary>
internal sealed class DeliveryGaps
{
    private readonly Lock gate = new();
    private readonly Dictionary<string, (TimeSpan LastArrival, TimeSpan? OwesSince)> destinations = [];
    private TimeSpan? longest;

    /// <summary>Null until a message has arrived, and while a gap is open, since its length is not known.</summary>
    public TimeSpan? Longest
    {
        get
        {
            lock (gate)
            {
                return destinations.Values.Any(destination => destination.OwesSince is not null) ? null : longest;
            }
        }
    }

    /// <summary>
    /// Notes a message before it is sent. If it never arrives, nothing else shows when the gap began.
    /// </summary>
    public void Expect(string destination, TimeSpan due)
    {
        lock (gate)
        {
            CollectionsMarshal.GetValueRefOrAddDefault(destinations, destination, out _).OwesSince ??= due;
        }
    }

    public void Arrive(string destination, TimeSpan at, TimeSpan latency)
    {
        lock (gate)
        {
            ref var state = ref CollectionsMarshal.GetValueRefOrAddDefault(destinations, destination, out _);

            // The time before any message was due is only idle.
            var owed = Durations.Max(latency, at - (state.OwesSince ?? at));
            longest = Durations.Max(longest ?? TimeSpan.Zero, Durations.Min(at - state.LastArrival, owed));
            state = (at, null);
        }
    }
}
