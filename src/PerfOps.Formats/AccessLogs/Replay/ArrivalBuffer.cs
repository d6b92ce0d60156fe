using System.Collections;
using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;
using PerfOps.Plans;

namespace PerfOps.Formats.AccessLogs.Replay;

/// <summary>
/// Reads arrivals ahead on a thread of its own, so that the loop which sends them never waits for a disk.
/// </summary>
internal sealed class ArrivalBuffer : IEnumerator<RecordedArrival>
{
    private const int Capacity = 20_000;

    private readonly BlockingCollection<RecordedArrival> ready = new(Capacity);
    private readonly CancellationTokenSource closing = new();
    private readonly Thread reader;
    private ExceptionDispatchInfo? failure;
    private RecordedArrival? first;

    /// <param name="read">
    /// Hands each arrival in turn to the action that it is given, until the token is cancelled.
    /// </param>
    public ArrivalBuffer(Action<Action<RecordedArrival>, CancellationToken> read)
    {
        reader = new Thread(() => Fill(read)) { IsBackground = true, Name = "PerfOps replay" };
        reader.Start();
        first = ready.TryTake(out var arrival, Timeout.Infinite) ? arrival : null;
    }

    public RecordedArrival Current { get; private set; }

    object IEnumerator.Current => Current;

    public bool MoveNext()
    {
        var arrival = first.GetValueOrDefault();
        if (first is null && !ready.TryTake(out arrival, Timeout.Infinite))
        {
            failure?.Throw();
            return false;
        }

        first = null;
        Current = arrival;
        return true;
    }

    public void Reset() => throw new NotSupportedException();

    public void Dispose()
    {
        closing.Cancel();
        reader.Join();
        ready.Dispose();
        closing.Dispose();
    }

    private void Fill(Action<Action<RecordedArrival>, CancellationToken> read)
    {
        try
        {
            read(arrival => ready.Add(arrival, closing.Token), closing.Token);
        }
        catch (Exception error)
        {
            // On this thread the exception would end the process instead of the run.
            failure = ExceptionDispatchInfo.Capture(error);
        }
        finally
        {
            ready.CompleteAdding();
        }
    }
}
