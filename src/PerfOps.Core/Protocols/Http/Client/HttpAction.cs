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

    private PreparedRequest? constantRequest;

    public bool ReportsRedirects => true;

    public static string NameOf(int status) => StatusNames[status];

    /// <summary>Whether a status sends the client elsewhere. 304 only says that the client's copy is current.</summary>
    public static bool IsRedirect(int status) => status is >= 300 and < 400 and not 304;

    public ValueTask<StepOutcome> RunAsync(Iteration iteration, CancellationToken cancellation)
    {
        var request = constantRequest ?? PreparedRequest.First(template, iteration);
        if (isConstant)
        {
            constantRequest = request;
        }

        return SendAsync(request, iteration, outcome: default, redirects: 0, cancellation);
    }

    /// <summary>
    /// Sends a request, and those that it is redirected to. The step's time runs to the last byte of the last.
    /// </summary>
    /// <param name="outcome">What the requests before this one came to.</param>
    /// <param name="redirects">How many redirects have led to this request.</param>
    [AsyncMethodBuilder(typeof(PoolingAsyncValueTaskMethodBuilder<>))]
    public async ValueTask<StepOutcome> SendAsync(
        PreparedRequest request,
        Iteration iteration,
        StepOutcome outcome,
        int redirects,
        CancellationToken cancellation
    )
    {
        var token = transport.Tokens is { } tokens ? await tokens.GetAsync(cancellation) : null;
        if (token?.Failure is { } noToken)
        {
            return new StepOutcome(noToken);
        }

        var start = Stopwatch.GetTimestamp();
        TimingPhase[] connectPhases = [];
        try
        {
            for (; redirects <= MaxRedirects; redirects++)
            {
                var cookies = CookieJar.HeaderFor(iteration, request.Uri);
                using var message = request.ToMessage(transport.Version, token?.Token, cookies);
                using var response = await transport.SendAsync(message, request.IsTrusted, cancellation);
                var untilHeaders = Stopwatch.GetElapsedTime(start);
                var status = (int)response.StatusCode;
                iteration.IsRedirected |= IsRedirect(status);
                outcome = outcome with
                {
                    Status = NameOf(status),
                    BytesSent = outcome.BytesSent + (request.Body?.Length ?? 0),
                };

                var body = await BufferedResponse.Read(response, keepsBody, cancellation);
                var duration = Stopwatch.GetElapsedTime(start);
                outcome = outcome with { BytesReceived = outcome.BytesReceived + body.Length };
                if (message.Opening.Length > 0)
                {
                    connectPhases = [.. connectPhases, .. message.Opening];
                }

                CookieJar.Store(iteration, request.Uri, response);
                if (IsExpectedStatus(status) || request.Follow(response) is not { } next)
                {
                    var failure = CheckStatus(status, token) ?? CheckResponse(body, iteration);
                    return WithTimes(outcome with { Failure = failure }, connectPhases, untilHeaders, duration);
                }

                request = next;
            }

            return outcome with
            {
                Failure = new("Too many redirects", $"Still redirected after {MaxRedirects} hops."),
            };
        }
        catch (Exception error)
            when (error is HttpRequestException or IOException && !cancellation.IsCancellationRequested)
        {
            return outcome with { Failure = HttpFailures.Classify(error, request.Uri) };
        }
    }

    /// <summary>Whether the step names this status, so that a redirect with it is not followed.</summary>
    public bool IsExpectedStatus(int status) => template.ExpectStatus.Contains(status);

    public StepFailure? CheckStatus(int status, TokenResult? tokenResult = null)
    {
        if (template.ExpectStatus.Count == 0 ? status < 400 : template.ExpectStatus.Contains(status))
        {
            return null;
        }

        if (status == 401 && tokenResult?.Token is { } token)
        {
            transport.Tokens!.Reject(token);
        }

        return new StepFailure(
            $"HTTP {status}",
            template.ExpectStatus.Count == 0 ? null : $"Expected {string.Join(" or ", template.ExpectStatus)}."
        );
    }

    private static StepOutcome WithTimes(
        StepOutcome outcome,
        TimingPhase[] connectPhases,
        TimeSpan untilHeaders,
        TimeSpan duration
    )
    {
        var firstByte = untilHeaders;
        foreach (var phase in connectPhases)
        {
            firstByte -= phase.Duration;
        }

        return outcome with
        {
            Duration = duration,
            Phases = connectPhases,
            FirstByte = firstByte,
            Download = duration - untilHeaders,
        };
    }

    private StepFailure? CheckResponse(BufferedResponse response, Iteration iteration) =>
        template.InspectsResponse ? new ResponseChecker(response, iteration).Inspect(template) : null;
}
