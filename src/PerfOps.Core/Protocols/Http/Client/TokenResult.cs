using PerfOps.Engine.Steps;

namespace PerfOps.Protocols.Http.Client;

/// <summary>An OAuth token, or why there is none.</summary>
internal sealed class TokenResult
{
    public string? Token { get; init; }

    public StepFailure? Failure { get; init; }

    /// <summary>Tells its source that the target has refused it.</summary>
    public Action Reject { get; init; } = () => { };
}
