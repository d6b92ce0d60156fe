using PerfOps.Results;

namespace PerfOps.Diagnosis.Traces;

/// <summary>What a span was, which all spans of the same operation share.</summary>
/// <param name="Name">It holds no literal, id or secret.</param>
/// <param name="Scope">The library that made it.</param>
internal sealed record SpanLabel(WorkKind Kind, string Name, string Scope, bool IsServer)
{
    /// <summary>How many statements a query sends at once.</summary>
    public int Statements { get; init; } = 1;
}
