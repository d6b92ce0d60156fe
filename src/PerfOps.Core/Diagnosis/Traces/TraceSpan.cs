using PerfOps.Results;

namespace PerfOps.Diagnosis.Traces;

/// <summary>A span as it is kept until its trace is whole.</summary>
internal readonly record struct TraceSpan(ulong Id, ulong ParentId, double StartMs, double EndMs, SpanLabel Label)
{
    public WorkKind Kind => Label.Kind;
}
