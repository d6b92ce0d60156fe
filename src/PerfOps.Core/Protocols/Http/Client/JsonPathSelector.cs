using Json.Path;

namespace PerfOps.Protocols.Http.Client;

internal sealed record JsonPathSelector(JsonPath Path) : ResponseSelector;
