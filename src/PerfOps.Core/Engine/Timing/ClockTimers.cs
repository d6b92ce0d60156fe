namespace PerfOps.Engine.Timing;

/// <summary>Step timers that are the clock's own, and fire on the thread pool. Thread-safe.</summary>
internal sealed class ClockTimers(RunClock clock, CancellationToken abort) : IStepTimers
{
    public RunClock Clock => clock;

    public bool IsAborted => abort.IsCancellationRequested;

    public IDeadline StartDeadline(TimeSpan now, TimeSpan timeout) => new Deadline(timeout, clock.Time, abort);

    public Task WaitUntil(TimeSpan moment) => clock.WaitUntil(moment, abort);

    private sealed class Deadline : IDeadline
    {
        private readonly CancellationTokenSource source;
        private readonly CancellationTokenRegistration onAbort;

        public Deadline(TimeSpan timeout, TimeProvider time, CancellationToken abort)
        {
            source = new CancellationTokenSource(timeout, time);
            onAbort = abort.UnsafeRegister(static state => ((CancellationTokenSource)state!).Cancel(), source);
        }

        public CancellationToken Token => source.Token;

        public void Dispose()
        {
            onAbort.Dispose();
            source.Dispose();
        }
    }
}
