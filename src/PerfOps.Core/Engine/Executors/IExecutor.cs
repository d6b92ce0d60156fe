namespace PerfOps.Engine.Executors;

/// <summary>
/// A load model as a state machine, which decides when iterations start. It has no thread, no clock and no protocol:
/// a loop tells it the time, and runs what it launches. The loop makes one call at a time.
/// </summary>
internal interface IExecutor
{
    /// <summary>
    /// Whether a late start counts as latency, so that the loop must wake to a fraction of a millisecond.
    /// </summary>
    bool NeedsPreciseTiming { get; }

    /// <summary>Whether its time is over and every iteration that it launched has ended.</summary>
    bool IsFinished { get; }

    /// <summary>When the time for starting iterations ends, as far as is known now. Any thread may ask.</summary>
    TimeSpan EndAsOf(TimeSpan now);

    /// <summary>Launches the iterations that are due. It may be called early, and as often as the loop likes.</summary>
    /// <returns>
    /// When to call it again, unless an iteration ends first. <see cref="TimeSpan.MaxValue"/> means never.
    /// </returns>
    TimeSpan Advance(TimeSpan now, IIterationLauncher launcher);

    /// <summary>Frees the user of an iteration that has ended, however it ended.</summary>
    /// <param name="thinkTime">The pause that the user takes before its next iteration.</param>
    void EndIteration(int user, TimeSpan now, TimeSpan thinkTime);

    /// <summary>
    /// Ends the load early. The executor launches nothing more, and finishes when its iterations have.
    /// </summary>
    void Stop(TimeSpan now);
}
