using System.Collections.Concurrent;
using PerfOps.Engine.Users;
using PerfOps.Plans;
using PerfOps.Plans.Readers;
using PerfOps.Protocols.Http.Messages;
using PerfOps.Templates;

namespace PerfOps.Protocols.Http.Client;

/// <summary>
/// The OAuth tokens of one run: the client's own, or one for each account that signs in. Thread-safe.
/// </summary>
/// <param name="fetch">Sends a request to the identity provider.</param>
internal sealed class TokenSources(OAuthClient client, Func<PreparedRequest, CancellationToken, Task<HttpReply>> fetch)
{
    // A template can make up ever new accounts, and memory must not grow with them.
    private const int MaxAccounts = PlanLimits.MaxUsers;

    private readonly ConcurrentDictionary<(string User, string Password), TokenSource> accounts = new();

    /// <summary>The source that all users share; null when variables decide who each user is.</summary>
    public TokenSource? Fixed { get; } =
        client switch
        {
            { User: null } => new(client, fetch, TimeProvider.System),
            { User.Constant: { } user, Password.Constant: { } password } => new(client, fetch, TimeProvider.System)
            {
                Account = (user, password),
            },
            _ => null,
        };

    /// <returns>Null in a set-up or a tear-down that has no account, and so sends no token.</returns>
    /// <exception cref="TemplateRenderException">A user has no account.</exception>
    public TokenSource? For(Iteration iteration)
    {
        if (Fixed is not null)
        {
            return Fixed;
        }

        if (iteration.User == 0 && client.User!.Variables.Any(name => iteration.Variable(name) is null))
        {
            return null;
        }

        var account = (client.User!.Render(iteration), client.Password!.Render(iteration));
        return accounts.GetValueOrDefault(account) ?? Add(account);
    }

    private TokenSource Add((string User, string Password) account)
    {
        if (accounts.Count > MaxAccounts)
        {
            accounts.Clear();
        }

        return accounts.GetOrAdd(account, new TokenSource(client, fetch, TimeProvider.System) { Account = account });
    }
}
