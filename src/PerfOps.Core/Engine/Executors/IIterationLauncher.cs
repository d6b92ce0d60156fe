namespace PerfOps.Engine.Executors;

/// <summary>What an <see cref="IExecutor"/> can ask of the loop that drives it.</summary>
internal interface IIterationLauncher
{
    /// <summary>Whether the load must go on, even past its stages, because a scenario has not had a turn.</summary>
    bool OwesTurn { get; }

    /// <summary>Asks whether an iteration may start, which it may not while the run backs off.</summary>
    /// <returns>Null when it may; otherwise when to ask again.</returns>
    TimeSpan? HeldUntil(TimeSpan now) => null;

    /// <summary>Starts an iteration without waiting for it. The loop reports its end to the executor.</summary>
    /// <param name="user">The virtual user's number, from 1.</param>
    /// <param name="due">When it should have started, which its latency counts from; null when it is due now.</param>
    /// <returns>False when no further iteration can start, as when a feed has run out.</returns>
    bool TryLaunch(int user, TimeSpan? due);

    /// <summary>Counts an arrival that could not start in time.</summary>
    void Drop();
}
