namespace PerfOps.Gates;

/// <summary>The causes for which a gate stops the script. Each is the id of its error record.</summary>
internal enum GateFailureKind
{
    NoResult,
    Aborted,
    NotJudged,
    GateFailed,
}
