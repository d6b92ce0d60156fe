namespace PerfOps.Engine.RequestLogs;

/// <summary>What became of a request. A log has these names in lower case.</summary>
internal enum RequestOutcome
{
    Ok,
    Failed,

    /// <summary>An abort cut it short.</summary>
    Interrupted,

    /// <summary>It could not be started in time, and was never sent.</summary>
    Dropped,
}
