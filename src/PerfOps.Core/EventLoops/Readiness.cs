using System.Threading.Tasks.Sources;

namespace PerfOps.EventLoops;

/// <summary>
/// Whether a socket may be read, or written, without blocking. One caller at a time may wait for that, and resumes on
/// the thread that sets it.
/// </summary>
internal sealed class Readiness : IValueTaskSource
{
    private ManualResetValueTaskSourceCore<bool> completion;
    private bool isAwaited;

    public bool IsSet { get; private set; }

    public void Clear() => IsSet = false;

    public void Set()
    {
        IsSet = true;
        if (isAwaited)
        {
            isAwaited = false;
            completion.SetResult(true);
        }
    }

    public ValueTask WaitAsync()
    {
        if (IsSet)
        {
            return ValueTask.CompletedTask;
        }

        completion.Reset();
        isAwaited = true;
        return new ValueTask(this, completion.Version);
    }

    void IValueTaskSource.GetResult(short token) => completion.GetResult(token);

    ValueTaskSourceStatus IValueTaskSource.GetStatus(short token) => completion.GetStatus(token);

    void IValueTaskSource.OnCompleted(
        Action<object?> continuation,
        object? state,
        short token,
        ValueTaskSourceOnCompletedFlags flags
    ) => completion.OnCompleted(continuation, state, token, flags);
}
