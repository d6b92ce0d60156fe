using PerfOps.Results;

namespace PerfOps.Diagnosis.Costs;

/// <summary>What tells one <see cref="Operation"/> from another.</summary>
internal readonly record struct OperationKey(
    WorkKind Kind,
    string Name,
    string? Detail = null,
    string? Location = null
);
