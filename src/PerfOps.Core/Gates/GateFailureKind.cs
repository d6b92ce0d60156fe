namespace PerfOps.Gates;

internal enum GateFailureKind
{
    NoResult,
    Aborted,
    NotJudged,
    GateFailed,
}
