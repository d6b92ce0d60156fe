using PerfOps.Results;

namespace PerfOps.Gates;

/// <summary>Why a gate stops the script.</summary>
internal sealed record GateFailure(GateFailureKind Kind, string Message, PerfResult? Result = null);
