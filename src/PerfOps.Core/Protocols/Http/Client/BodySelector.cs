namespace PerfOps.Protocols.Http.Client;

/// <summary>Selects the whole body of a response.</summary>
internal sealed record BodySelector : ResponseSelector;
