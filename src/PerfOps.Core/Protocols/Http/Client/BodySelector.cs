namespace PerfOps.Protocols.Http.Client;

internal sealed record BodySelector : ResponseSelector;
