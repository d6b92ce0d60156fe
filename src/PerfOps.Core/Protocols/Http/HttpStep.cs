using PerfOps.Engine;
using PerfOps.Engine.Steps;
using PerfOps.Plans;
using PerfOps.Protocols.Http.Client;

namespace PerfOps.Protocols.Http;

/// <summary>A step that sends one HTTP request and follows its redirects.</summary>
internal sealed record HttpStep(string Name, string Identity, RequestTemplate Request)
    : Step(Name, Identity, Target: Request.Address.Origin ?? "URLs from variables"),
        IRunnableStep
{
    public override string? SideEffect =>
        Request.Method is "GET" or "HEAD" or "OPTIONS" ? null : $"the step '{Name}' writes ({Request.Method})";

    public override Uri? KnownAddress => Request.Address.Example ?? Request.Address.Base;

    public override bool UsesBaseUri => Request.Address.Base is not null;

    public IStepAction CreateAction(StepServices services) =>
        services.Shared(() => new HttpSession(services)).CreateAction(this);
}
