namespace PerfOps.Engine.Timing;

/// <summary>The engine's only access to time and threads, so that tests can run it on a simulated clock.</summary>
internal interface IScheduler
{
    TimeProvider Time { get; }

    /// <summary>Starts work without making the caller wait for its first steps.</summary>
    Task Fork(Func<Task> work);

    /// <summary>Calls <paramref name="tick"/> again after each wait that it returns, until it returns null.</summary>
    Task Pace(Func<TimeSpan?> tick);
}
