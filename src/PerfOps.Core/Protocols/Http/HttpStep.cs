using PerfOps.Plans;
using PerfOps.Protocols.Http.Client;
using PerfOps.Templates;

namespace PerfOps.Protocols.Http;

internal sealed record HttpStep(string Name, string Identity, string Method, UrlTemplate Address) : Step(Name, Identity)
{
    public IReadOnlyDictionary<string, Template> Headers { get; init; } = new Dictionary<string, Template>();

    public BodyTemplate? Body { get; init; }

    /// <summary>The statuses that succeed. When empty, any below 400 does.</summary>
    public IReadOnlyList<int> ExpectStatus { get; init; } = [];

    public IReadOnlyList<Expectation> Expectations { get; init; } = [];

    public IReadOnlyList<Extraction> Extractions { get; init; } = [];

    /// <summary>Whether every request is the same.</summary>
    public bool IsConstant =>
        Address.Url.Constant is not null
        && Body?.IsConstant != false
        && Headers.Values.All(value => value.Constant is not null);
}
