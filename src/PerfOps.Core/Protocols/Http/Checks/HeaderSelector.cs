namespace PerfOps.Protocols.Http.Checks;

/// <summary>Selects a header of a response.</summary>
internal sealed record HeaderSelector(string Name) : ResponseSelector;
