namespace PerfOps.EventLoops;

/// <summary>
/// The event loops of one run, at most one for each processor. They start when they are first needed, and outlast a
/// load, so that the connections of a warm-up serve the measured run.
/// </summary>
/// <param name="isPortable">Whether to wait as on Windows and macOS, even where epoll is at hand.</param>
internal sealed class EventLoopPool(bool isPortable = false)
{
    private readonly List<EventLoop> loops = [];

    public static int MaxLoops => Environment.ProcessorCount;

    /// <summary>The loop of a number. Numbers beyond <see cref="MaxLoops"/> share the same loops again.</summary>
    public EventLoop Get(int number)
    {
        while (loops.Count <= number % MaxLoops)
        {
            loops.Add(new EventLoop(EpollPoller.IsSupported && !isPortable ? new EpollPoller() : new SelectPoller()));
        }

        return loops[number % MaxLoops];
    }

    public Task CloseAsync() => Task.WhenAll(loops.Select(loop => loop.CloseAsync()));
}
