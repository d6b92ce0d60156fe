using PerfOps.Plans;
using PerfOps.Protocols.Http.Client;

namespace PerfOps.Protocols.Http;

/// <summary>A step of any protocol that starts with an HTTP request.</summary>
internal abstract record RequestStep(string Name, string Identity, RequestTemplate Request)
    : Step(Name, Identity, Target: Request.Address.Origin ?? "URLs from variables")
{
    public override Uri? KnownAddress => Request.Address.Example ?? Request.Address.Base;

    public override bool UsesBaseUri => Request.Address.Base is not null;
}
