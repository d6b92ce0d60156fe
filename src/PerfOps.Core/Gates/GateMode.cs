namespace PerfOps.Gates;

internal enum GateMode
{
    /// <summary>Compares, and only advises while there is no baseline.</summary>
    Auto,

    /// <summary>Compares, and fails whatever it could not compare.</summary>
    Check,

    /// <summary>Records the baseline.</summary>
    Dump,
}
