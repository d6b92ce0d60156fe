namespace PerfOps.Parsing;

/// <summary>Something that only a parameter can hold, such as bytes, a script or a certificate.</summary>
internal sealed record ObjectNode(Location At, object Value) : DataNode(At);
