namespace PerfOps.Engine;

/// <summary>Decides when iterations start.</summary>
internal interface ILoadModel
{
    /// <summary>When the time for starting iterations is over, as far as is known now.</summary>
    TimeSpan End { get; }

    /// <summary>Ends when every iteration that it started has ended.</summary>
    Task RunAsync();

    /// <summary>How many iterations the load asks for before a moment; null when it asks for no rate.</summary>
    long? WantedBefore(TimeSpan moment);

    /// <summary>The same for the whole run, where chance may have made it more or fewer.</summary>
    long? WantedInAll(TimeSpan end) => WantedBefore(end);
}
