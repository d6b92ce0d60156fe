namespace PerfOps.Protocols.Http.Checks;

/// <summary>A value that later steps use. A step that does not find it has failed.</summary>
internal sealed record Extraction(string Variable, ResponseSelector Selector);
