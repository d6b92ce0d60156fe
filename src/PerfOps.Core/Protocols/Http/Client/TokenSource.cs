using System.Globalization;
using System.Net;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using PerfOps.Engine.Steps;
using PerfOps.Engine.Timing;
using PerfOps.Plans;
using PerfOps.Plans.Readers;
using PerfOps.Protocols.Http.Connections;
using PerfOps.Protocols.Http.Messages;
using PerfOps.Templates;
using PerfOps.Text;

namespace PerfOps.Protocols.Http.Client;

/// <summary>
/// Gets the OAuth 2 token of the client or of one account, and the next one before it expires, so that no request has
/// to wait.
/// </summary>
/// <param name="fetch">Sends a request to the identity provider.</param>
internal sealed partial class TokenSource(
    OAuthClient client,
    Func<PreparedRequest, CancellationToken, Task<HttpReply>> fetch,
    TimeProvider time
)
{
    private const double RefreshAtShare = 0.75;
    private const string GrantType = "grant_type";

    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan MinBetweenRequests = TimeSpan.FromMilliseconds(500);

    private readonly Lock gate = new();
    private readonly RunClock clock = new(time);
    private volatile Token? current;
    private Task<TokenResult>? request;
    private TimeSpan requestedAt;
    private bool sendsSecretInBody;
    private bool isPasswordRefused;
    private string? refreshToken;

    /// <summary>The user and password of the password grant; null for the client's own token.</summary>
    public (string User, string Password)? Account { get; init; }

    /// <returns>A token, or why there is none.</returns>
    public async ValueTask<TokenResult> GetAsync(CancellationToken cancellation)
    {
        var token = current;
        var now = clock.Now;
        var renewal = token is null || now >= token.RefreshAt ? Renew(now) : null;
        return token is not null && now < token.ExpiresAt ? token.Grant : await renewal!.WaitAsync(cancellation);
    }

    /// <summary>The target refused this token, so it has ended early.</summary>
    public void Reject(string value)
    {
        if (current?.Grant.Token == value)
        {
            current = null;
        }
    }

    private Task<TokenResult> Renew(TimeSpan now)
    {
        lock (gate)
        {
            // A renewal may have ended since the caller looked at the token. It sets the token before it ends, so the
            // two are read in the opposite order.
            var hasEnded = request?.IsCompleted == true;
            if (current is { } renewed && now < renewed.RefreshAt)
            {
                return Task.FromResult(renewed.Grant);
            }

            // An identity provider must not get the whole load when it, or the target, refuses everything.
            if (request is null || (hasEnded && !isPasswordRefused && now - requestedAt >= MinBetweenRequests))
            {
                request = Task.Run(Fetch);
                requestedAt = now;
            }

            return request;
        }
    }

    private async Task<TokenResult> Fetch()
    {
        using var deadline = new CancellationTokenSource(Timeout);
        try
        {
            var isRefresh = refreshToken is not null;
            var (status, answer) = await AskEitherWay(deadline.Token);
            if (isRefresh && status != HttpStatusCode.OK)
            {
                refreshToken = null;
                (status, answer) = await AskEitherWay(deadline.Token);
            }

            return Accept(status, answer);
        }
        catch (Exception error)
            when (error is HttpRequestException or IOException or OperationCanceledException or InvalidDataException)
        {
            return Refused(
                error is OperationCanceledException
                    ? "Timeout."
                    : HttpFailures.Classify(error, client.TokenUri).ToString()
            );
        }
    }

    private async Task<(HttpStatusCode, JsonObject?)> AskEitherWay(CancellationToken cancellation)
    {
        // The standard's way is a header. Some providers take the secret only in the body.
        var (status, answer) = await Ask(sendsSecretInBody || client.Secret is null, cancellation);

        // A wrong password must not be tried twice, since accounts are locked after a few tries.
        var mayBeMisplaced = client.Secret is not null && answer?["error"]?.ToString() != "invalid_grant";
        if (!sendsSecretInBody && mayBeMisplaced && status is HttpStatusCode.BadRequest or HttpStatusCode.Unauthorized)
        {
            (status, answer) = await Ask(inBody: true, cancellation);
            sendsSecretInBody = status == HttpStatusCode.OK;
        }

        return (status, answer);
    }

    private Dictionary<string, string?> Grant()
    {
        if (refreshToken is not null)
        {
            return new() { [GrantType] = "refresh_token", ["refresh_token"] = refreshToken };
        }

        return new()
        {
            [GrantType] = client.Parameters.FirstOrDefault(pair => pair.Key == GrantType).Value
                ?? (Account is null ? "client_credentials" : "password"),
            ["username"] = Account?.User,
            ["password"] = Account?.Password,
            ["scope"] = client.Scope,
            ["audience"] = client.Audience,
        };
    }

    private async Task<(HttpStatusCode, JsonObject?)> Ask(bool inBody, CancellationToken cancellation)
    {
        var form = Grant();
        form["client_id"] = inBody ? client.Id : null;
        form["client_secret"] = inBody ? client.Secret : null;
        var pairs = form.Where(pair => pair.Value is not null)
            .Select(pair => KeyValuePair.Create(pair.Key, pair.Value!))
            .Concat(client.Parameters.Where(pair => form.GetValueOrDefault(pair.Key) is null))
            .Select(pair => $"{Escapes.Url(pair.Key)}={Escapes.Url(pair.Value)}");
        var headers = new Dictionary<string, string>
        {
            ["Accept"] = "application/json",
            ["Content-Type"] = ContentTypes.Form,
        };
        if (!inBody)
        {
            headers["Authorization"] = ConnectionReader.Basic(
                $"{Escapes.Url(client.Id)}:{Escapes.Url(client.Secret!)}"
            );
        }

        var message = PreparedRequest.To("POST", client.TokenUri) with
        {
            Headers = [.. headers],
            Body = Encoding.ASCII.GetBytes(string.Join('&', pairs)),
            IsTrusted = true,
        };
        var reply = await fetch(message, cancellation);
        try
        {
            return ((HttpStatusCode)reply.Status, JsonNode.Parse(reply.Text) as JsonObject);
        }
        catch (JsonException)
        {
            return ((HttpStatusCode)reply.Status, null);
        }
    }

    private TokenResult Accept(HttpStatusCode status, JsonObject? answer)
    {
        if (
            status != HttpStatusCode.OK
            || answer?["access_token"]?.ToString() is not { Length: > 0 } value
            || value.Any(char.IsControl)
        )
        {
            // Only the standard's own short codes are safe to show.
            var code = answer?["error"]?.ToString() is { } error && ErrorCode().IsMatch(error) ? $" ({error})" : "";
            var refusal = Refused($"{client.TokenUri.Authority} answered HTTP {(int)status}{code} with no token.");
            isPasswordRefused = Account is not null && answer?["error"]?.ToString() == "invalid_grant";
            return refusal;
        }

        if (Account is not null)
        {
            refreshToken = answer["refresh_token"]?.ToString() ?? refreshToken;
        }

        var seconds =
            double.TryParse(answer["expires_in"]?.ToString(), CultureInfo.InvariantCulture, out var stated)
            && stated > 0
                ? Math.Min(stated, 1e8)
                : 1e8;
        var life = TimeSpan.FromSeconds(seconds);
        var token = new Token(
            new TokenResult { Token = value, Reject = () => Reject(value) },
            requestedAt + (life * RefreshAtShare),
            requestedAt + life
        );
        current = token;
        return token.Grant;
    }

    private static TokenResult Refused(string why) => new() { Failure = new StepFailure("No OAuth token", why) };

    [GeneratedRegex("^[a-z_]{1,40}$")]
    private static partial Regex ErrorCode();

    private sealed record Token(TokenResult Grant, TimeSpan RefreshAt, TimeSpan ExpiresAt);
}
