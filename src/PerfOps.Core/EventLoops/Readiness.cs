using System.Threading.Tasks.Sources;

namespace PerfOps.EventLoops;

/// <summary>
/// Whether a socket may be read, or written, without blocking. One caller at a time may wait for that, and resumes on
/// its loop's thread.
/// </summary>
internal sealed class Readiness : IValueTaskSource
{
    private ManualResetValueTaskSourceCore<bool> completion;

    public bool IsSet { get; set; }

    public bool IsAwaited { get; private set; }

    public void ResumeIfSet()
    {
        if (IsSet && IsAwaited)
        {
            IsAwaited = false;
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
        IsAwaited = true;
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
