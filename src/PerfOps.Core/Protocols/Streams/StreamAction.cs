using System.Runtime.CompilerServices;
using PerfOps.Engine.Steps;
using PerfOps.Engine.Users;
using PerfOps.Protocols.Http.Connections;

namespace PerfOps.Protocols.Streams;

/// <summary>An action whose work may end on any thread, and that comes back to its iteration's loop.</summary>
internal abstract class StreamAction(StreamOpener opener) : IStepAction
{
    public bool CanRunOnEventLoop => opener.CanRunOnEventLoop;

    public bool QuotesOthers => false;

    public virtual string TimeoutCause => "Timeout";

    protected StreamOpener Opener => opener;

    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    public async ValueTask<StepOutcome> RunAsync(Iteration iteration, CancellationToken cancellation)
    {
        try
        {
            return await RunOnAnyThreadAsync(iteration, cancellation);
        }
        finally
        {
            if (iteration.Loop is { } loop)
            {
                await loop.Enter();
            }
        }
    }

    /// <summary>
    /// Takes events until the watch has what it waits for, or the stream ends, breaks or falls silent.
    /// </summary>
    /// <param name="takeNext">Hands the next event to the watch, and returns false at the end of the stream.</param>
    /// <returns>Whether the server has ended the stream, which the watch has then not been told.</returns>
    protected static async Task<bool> FollowAsync(
        StreamWatch watch,
        OpenedStream stream,
        CancellationTokenSource patience,
        Func<ValueTask<bool>> takeNext,
        CancellationToken stop
    )
    {
        try
        {
            while (!watch.IsOver)
            {
                patience.CancelAfter(watch.Patience ?? Timeout.InfiniteTimeSpan);
                if (!await takeNext())
                {
                    return true;
                }
            }
        }
        catch (Exception) when (patience.IsCancellationRequested && !stop.IsCancellationRequested)
        {
            watch.RunOutOfPatience();
        }
        catch (InvalidDataException error)
        {
            watch.End(new StepFailure("Unreadable body", error.Message));
        }
        catch (Exception error) when (StreamOpener.IsBreak(error, stop))
        {
            watch.End(HttpFailures.Classify(error, stream.Request.Uri));
        }

        return false;
    }

    protected abstract ValueTask<StepOutcome> RunOnAnyThreadAsync(Iteration iteration, CancellationToken stop);
}
