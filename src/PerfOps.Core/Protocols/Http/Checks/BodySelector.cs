namespace PerfOps.Protocols.Http.Checks;

/// <summary>Selects the whole body of a response.</summary>
internal sealed record BodySelector : ResponseSelector;
