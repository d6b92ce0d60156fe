using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace PerfOps.EventLoops;

/// <summary>Awaiting it moves a method onto a loop's thread. It costs nothing when the method is there.</summary>
internal readonly struct LoopAwaitable(EventLoop loop) : ICriticalNotifyCompletion
{
    public bool IsCompleted => loop.IsCurrent;

    public LoopAwaitable GetAwaiter() => this;

    [SuppressMessage("Performance", "CA1822", Justification = "The await keyword needs an instance method.")]
    public void GetResult() { }

    public void OnCompleted(Action continuation) => loop.Post(continuation);

    public void UnsafeOnCompleted(Action continuation) => loop.Post(continuation);
}
