namespace PerfOps.Gates;

/// <summary>What a gate does with its baseline.</summary>
internal enum GateMode
{
    /// <summary>Compares, and only advises while there is no baseline.</summary>
    Auto,

    /// <summary>Compares, and fails whatever it could not compare.</summary>
    Check,

    /// <summary>Records the baseline.</summary>
    Dump,
}
