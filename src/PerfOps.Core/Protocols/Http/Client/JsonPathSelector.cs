using Json.Path;

namespace PerfOps.Protocols.Http.Client;

/// <summary>Selects values in a response's JSON body.</summary>
internal sealed record JsonPathSelector(JsonPath Path) : ResponseSelector;
