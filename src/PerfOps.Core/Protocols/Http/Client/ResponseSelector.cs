namespace PerfOps.Protocols.Http.Client;

/// <summary>A place in an answer.</summary>
internal abstract record ResponseSelector;
