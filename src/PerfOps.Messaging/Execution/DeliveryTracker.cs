using System.Runtime.InteropServices;

namespace PerfOps.Messaging.Execution;

/// <summary>Follows each message of one load from its producer to its consumers. Thread-safe.</summary>
/// <param name="copiesOf">How many consumers should get each message of a stream.</param>
internal sealed class DeliveryTracker(int origin, Func<int, int> copiesOf)
{
    private readonly Lock gate = new();
    private readonly Dictionary<int, long> sequences = [];
    private readonly Dictionary<int, RangeSet> doubtful = [];
    private readonly Dictionary<(int Origin, int Stream, int Copy), RangeSet> received = [];
    private readonly Dictionary<(int Origin, int Stream, int Reader, int Lane), long> latest = [];

    public int Origin => origin;

    /// <summary>Deliveries that are owed and have not come.</summary>
    public long Missing { get; private set; }

    public long Duplicated { get; private set; }

    public long Reordered { get; private set; }

    /// <summary>The stamp of a stream's next message, which is owed from now on.</summary>
    public MessageTrace Issue(int stream, long due)
    {
        lock (gate)
        {
            Missing += copiesOf(stream);
            return new MessageTrace(
                origin,
                stream,
                CollectionsMarshal.GetValueRefOrAddDefault(sequences, stream, out _)++,
                due
            );
        }
    }

    /// <summary>The broker may or may not have the message, so it is a failure and cannot also be lost.</summary>
    public void Doubt(MessageTrace trace)
    {
        lock (gate)
        {
            SetOf(doubtful, trace.Stream).Add(trace.Sequence);
            Missing -= Enumerable
                .Range(0, copiesOf(trace.Stream))
                .Count(copy =>
                    received.GetValueOrDefault((origin, trace.Stream, copy))?.Contains(trace.Sequence) != true
                );
        }
    }

    /// <param name="copy">Which of the message's copies this consumer is owed.</param>
    /// <param name="reader">
    /// Order is judged for each consumer alone, since those that share a queue race each other.
    /// </param>
    public void Receive(MessageTrace trace, int copy, int reader, int lane)
    {
        lock (gate)
        {
            if (!SetOf(received, (trace.Origin, trace.Stream, copy)).Add(trace.Sequence))
            {
                Duplicated++;
                return;
            }

            ref var highest = ref CollectionsMarshal.GetValueRefOrAddDefault(
                latest,
                (trace.Origin, trace.Stream, reader, lane),
                out _
            );

            if (trace.Sequence < highest)
            {
                Reordered++;
            }

            highest = Math.Max(highest, trace.Sequence);

            if (trace.Origin == origin && doubtful.GetValueOrDefault(trace.Stream)?.Contains(trace.Sequence) != true)
            {
                Missing--;
            }
        }
    }

    private static RangeSet SetOf<TKey>(Dictionary<TKey, RangeSet> sets, TKey key)
        where TKey : notnull
    {
        ref var set = ref CollectionsMarshal.GetValueRefOrAddDefault(sets, key, out _);
        set ??= new RangeSet();
        return set;
    }
}
