using PerfOps.Engine.Steps;

namespace PerfOps.Protocols.Http.Client;

internal sealed class TokenResult
{
    public string? Token { get; init; }

    public StepFailure? Failure { get; init; }
}
