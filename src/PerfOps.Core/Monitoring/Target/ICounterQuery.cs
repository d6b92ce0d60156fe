namespace PerfOps.Monitoring.Target;

/// <summary>An open query for some Windows performance counters.</summary>
internal interface ICounterQuery : IDisposable
{
    /// <summary>
    /// Their values, in the order of their paths. The instances of a wildcard are added up. A rate has no value on the
    /// first call.
    /// </summary>
    /// <exception cref="PerfOpsException">The machine does not answer.</exception>
    IReadOnlyList<double?> Collect();
}
