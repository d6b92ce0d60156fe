using System.Diagnostics;
using System.Globalization;
using System.Runtime.CompilerServices;
using PerfOps.Engine.Steps;
using PerfOps.Engine.Users;

namespace PerfOps.Protocols.Http.Client;

/// <summary>
/// Sends one request, follows its redirects, and reads the answer to its last byte. Filling in templates and looking
/// into the answer are not timed.
/// </summary>
internal sealed class HttpAction(RequestTemplate template, HttpTransport transport) : IStepAction
{
    private const int MaxRedirects = 10;

    private static readonly string[] StatusNames =
    [
        .. Enumerable.Range(0, 1000).Select(code => code.ToString(CultureInfo.InvariantCulture)),
    ];

    private readonly bool keepsBody =
        template.Expectations.Count > 0 || template.Extractions.Any(one => one.Selector is not HeaderSelector);
    private readonly bool isConstant = template.IsConstant;

    private PreparedRequest? constant;

    public bool ReportsRedirects => true;

    public static string NameOf(int status) => StatusNames[status];

    /// <summary>Whether a status sends the client elsewhere. 304 only says that the client's copy is current.</summary>
    public static bool IsRedirect(int status) => status is >= 300 and < 400 and not 304;

    public ValueTask<StepOutcome> RunAsync(Iteration iteration, CancellationToken cancellation) =>
        SendAsync(
            isConstant
                ? constant ??= PreparedRequest.First(template, iteration)
                : PreparedRequest.First(template, iteration),
            iteration,
            default,
            redirects: 0,
            cancellation
        );

    /// <param name="outcome">What the hops before this one came to.</param>
    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    public async ValueTask<StepOutcome> SendAsync(
        PreparedRequest hop,
        Iteration iteration,
        StepOutcome outcome,
        int redirects,
        CancellationToken cancellation
    )
    {
        var grant = transport.Tokens is { } tokens ? await tokens.GetAsync(cancellation) : null;
        if (grant?.Failure is { } refusal)
        {
            return new StepOutcome(refusal);
        }

        var start = Stopwatch.GetTimestamp();
        TimingPhase[] opening = [];
        try
        {
            for (; redirects <= MaxRedirects; redirects++)
            {
                using var request = hop.ToMessage(
                    transport.Version,
                    grant?.Token,
                    CookieJar.HeaderFor(iteration, hop.Uri)
                );
                using var response = await transport.SendAsync(request, hop.IsTrusted, cancellation);
                var answered = Stopwatch.GetElapsedTime(start);
                var status = (int)response.StatusCode;
                iteration.IsRedirected |= IsRedirect(status);
                outcome = outcome with
                {
                    Status = StatusNames[status],
                    BytesSent = outcome.BytesSent + (hop.Body?.Length ?? 0),
                };
                var reply = await BufferedResponse.Read(response, keepsBody, cancellation);
                var duration = Stopwatch.GetElapsedTime(start);
                outcome = outcome with { BytesReceived = outcome.BytesReceived + reply.Length };
                opening = request.Opening.Length == 0 ? opening : [.. opening, .. request.Opening];
                CookieJar.Store(iteration, hop.Uri, response);
                if (IsExpectedStatus(status) || hop.Follow(response) is not { } next)
                {
                    return outcome with
                    {
                        Failure = CheckStatus(status, grant)
                            ?? (
                                template.Expectations.Count + template.Extractions.Count == 0
                                    ? null
                                    : new ResponseChecker(reply, iteration).Inspect(template)
                            ),
                        Duration = duration,
                        Phases = opening,
                        FirstByte =
                            opening.Length == 0
                                ? answered
                                : opening.Aggregate(answered, (left, phase) => left - phase.Duration),
                        Download = duration - answered,
                    };
                }

                hop = next;
            }

            return outcome with
            {
                Failure = new("Too many redirects", $"Still redirected after {MaxRedirects} hops."),
            };
        }
        catch (Exception error)
            when (error is HttpRequestException or IOException && !cancellation.IsCancellationRequested)
        {
            return outcome with { Failure = HttpFailures.Classify(error, hop.Uri) };
        }
    }

    /// <summary>Whether the step names this status, so that a redirect with it is not followed.</summary>
    public bool IsExpectedStatus(int status) => template.ExpectStatus.Contains(status);

    public StepFailure? CheckStatus(int status, TokenResult? grant = null)
    {
        if (template.ExpectStatus.Count == 0 ? status < 400 : template.ExpectStatus.Contains(status))
        {
            return null;
        }

        if (status == 401 && grant?.Token is { } token)
        {
            transport.Tokens!.Reject(token);
        }

        return new StepFailure(
            $"HTTP {status}",
            template.ExpectStatus.Count == 0 ? null : $"Expected {string.Join(" or ", template.ExpectStatus)}."
        );
    }
}
