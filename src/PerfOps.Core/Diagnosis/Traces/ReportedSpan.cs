namespace PerfOps.Diagnosis.Traces;

/// <summary>A span as its source reports it. Its texts may hold customers' data, so it is never kept.</summary>
/// <param name="TraceId">In lower-case hex.</param>
/// <param name="ParentId">0 when it has no parent.</param>
/// <param name="StartMs">Since 1970.</param>
internal sealed record ReportedSpan(string TraceId, ulong Id, ulong ParentId, string Name, double StartMs, double Ms)
{
    public SpanRole Role { get; init; }

    /// <summary>The library that made it.</summary>
    public string Scope { get; init; } = "";

    public bool IsError { get; init; }

    public Dictionary<string, string> Attributes { get; init; } = [];

    /// <summary>
    /// The first of these attributes that it has, so that a present name can stand before a former one.
    /// </summary>
    public string? Attribute(params ReadOnlySpan<string> names)
    {
        foreach (var name in names)
        {
            if (Attributes.GetValueOrDefault(name) is [_, ..] value)
            {
                return value;
            }
        }

        return null;
    }
}
