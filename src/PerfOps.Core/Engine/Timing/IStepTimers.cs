namespace PerfOps.Engine.Timing;

/// <summary>The timeouts and pauses of steps, all of which an abort ends at once.</summary>
internal interface IStepTimers
{
    RunClock Clock { get; }

    bool IsAborted { get; }

    IDeadline StartDeadline(TimeSpan now, TimeSpan timeout);

    /// <summary>Returns at that moment or after it, or on an abort. Never throws.</summary>
    Task WaitUntil(TimeSpan moment);
}
