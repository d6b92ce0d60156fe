namespace PerfOps.Engine.Timing;

/// <summary>The time limit of one try of a step. Disposing it lifts the limit.</summary>
internal interface IDeadline : IDisposable
{
    /// <summary>Is cancelled when the time is up, and when the run is aborted.</summary>
    CancellationToken Token { get; }
}
