namespace PerfOps.Plans;

/// <summary>Whether a rate or a number of users sets the load. Fingerprints hold these names.</summary>
internal enum LoadModel
{
    /// <summary>Iterations arrive at a rate, however slowly the target answers.</summary>
    Open,

    /// <summary>Each of a number of users starts an iteration when its last one has ended.</summary>
    Closed,
}
