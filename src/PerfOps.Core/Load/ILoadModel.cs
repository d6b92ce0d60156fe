namespace PerfOps.Load;

/// <summary>Decides when iterations start.</summary>
internal interface ILoadModel
{
    /// <summary>When the time for starting iterations is over, as far as is known now.</summary>
    TimeSpan End { get; }

    /// <summary>Ends when every iteration that it started has ended.</summary>
    Task RunAsync(CancellationToken abort);

    /// <summary>How many iterations should have started before a moment; null when no rate is wanted.</summary>
    long? WantedBefore(TimeSpan moment);
}
