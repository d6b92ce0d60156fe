namespace PerfOps.Protocols.Http.Client;

internal sealed record HeaderSelector(string Name) : ResponseSelector;
