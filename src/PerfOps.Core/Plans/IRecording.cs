namespace PerfOps.Plans;

/// <summary>Recorded traffic, whose requests say when each arrival is due and which scenario it takes.</summary>
internal interface IRecording
{
    /// <summary>What is replayed and how fast, such as "access.log at 2 times its speed".</summary>
    string Description { get; }

    /// <summary>About how many arrivals are due before a moment. From the end on, it is exactly all of them.</summary>
    double CountBefore(TimeSpan moment);

    /// <summary>
    /// Starts to read the arrivals in the order of their times, and returns once the first is at hand.
    /// </summary>
    IEnumerator<RecordedArrival> Open();
}
