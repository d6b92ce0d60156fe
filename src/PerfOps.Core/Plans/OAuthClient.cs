namespace PerfOps.Plans;

/// <summary>The client credentials grant of OAuth 2.</summary>
internal sealed class OAuthClient
{
    public required Uri TokenUri { get; init; }

    public required string Id { get; init; }

    public required string Secret { get; init; }

    public string? Scope { get; init; }

    public string? Audience { get; init; }
}
