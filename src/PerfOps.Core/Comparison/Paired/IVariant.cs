using PerfOps.Engine;
using PerfOps.Results;

namespace PerfOps.Comparison.Paired;

/// <summary>One side of a comparison. It keeps its connections and users from round to round.</summary>
internal interface IVariant
{
    /// <summary>The shortest round that keeps to its load's pace.</summary>
    TimeSpan MinRoundDuration { get; }

    /// <summary>Waits, sets up and warms up.</summary>
    /// <returns>Null when it can be measured.</returns>
    Task<SetupFailure?> StartAsync();

    /// <summary>After a stop, or a failed start, it does nothing and gives an aborted run.</summary>
    /// <param name="seed">The same for both sides, so that they make the same random choices.</param>
    Task<Run> RoundAsync(TimeSpan length, long seed, bool isWarmUp);

    /// <summary>Adds to the sum of its rounds what only the whole run shows, such as the readings of a watch.</summary>
    Task<Run> ConcludeAsync(Run sum) => Task.FromResult(sum);

    /// <summary>Adds to its run what its target did for a request, if its plan wants to know.</summary>
    Task<Run> ExplainAsync(Run run) => Task.FromResult(run);

    /// <summary>Tears down, however the run ended. It may then be started again, for an independent run.</summary>
    /// <returns>Warnings.</returns>
    Task<List<string>> FinishAsync();
}
