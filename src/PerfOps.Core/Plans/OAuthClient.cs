using PerfOps.Templates;

namespace PerfOps.Plans;

/// <summary>The client credentials grant of OAuth 2, or with a user its password grant.</summary>
internal sealed class OAuthClient
{
    public required Uri TokenUri { get; init; }

    public required string Id { get; init; }

    /// <summary>Null for a public client.</summary>
    public required string? Secret { get; init; }

    /// <summary>Null for the client credentials grant.</summary>
    public Template? User { get; init; }

    public Template? Password { get; init; }

    public string? Scope { get; init; }

    public string? Audience { get; init; }

    /// <summary>
    /// Further fields of every request for a token. A name may come more than once, and grant_type renames the grant.
    /// </summary>
    public IReadOnlyList<KeyValuePair<string, string>> Parameters { get; init; } = [];
}
