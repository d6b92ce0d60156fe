using PerfOps.Results;

namespace PerfOps.Gates;

internal sealed record GateFailure(GateFailureKind Kind, string Message, PerfResult? Result = null);
