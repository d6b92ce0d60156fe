namespace PerfOps.Protocols.Http.Client;

/// <summary>A place in a response from which a value is read.</summary>
internal abstract record ResponseSelector;
