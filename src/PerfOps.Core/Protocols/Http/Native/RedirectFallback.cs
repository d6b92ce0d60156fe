using System.Net;
using PerfOps.Engine;
using PerfOps.Engine.Steps;
using PerfOps.Engine.Users;
using PerfOps.Protocols.Http.Client;

namespace PerfOps.Protocols.Http.Native;

/// <summary>
/// Hands the native client's redirects and cookies to the general HTTP client, so that both treat them alike. No plan
/// can tell ahead whether a response will have them.
/// </summary>
internal sealed class RedirectFallback(NativeTarget target, CompiledScenario scenario, RunContext run)
{
    /// <summary>
    /// Makes a user, who starts with the cookies that it got in an earlier load, such as the warm-up.
    /// </summary>
    public NativeUser CreateUser(int number, bool keepsCookies)
    {
        var user = new NativeUser(number, keepsCookies, target.RequestBytes);
        EncodeCookies(user, IterationOf(user));
        return user;
    }

    /// <summary>Stores a response's cookies, and follows it if it is a redirect.</summary>
    /// <param name="first">The sample of the request that got this response.</param>
    /// <returns>
    /// The rest of a redirected request, which gives null on an abort; null when the response was final.
    /// </returns>
    public Task<StepSample?>? Handle(Http1ResponseParser parsed, NativeUser user, StepSample first)
    {
        var iteration = IterationOf(user);
        using var response = new HttpResponseMessage((HttpStatusCode)parsed.Status);
        response.Headers.TryAddWithoutValidation("Location", parsed.Location ?? "");
        foreach (var cookie in parsed.Cookies ?? [])
        {
            response.Headers.TryAddWithoutValidation("Set-Cookie", cookie);
        }

        CookieJar.Store(iteration, target.Request.Uri, response);
        var isFinal = parsed.Location is null || target.General.IsExpectedStatus(parsed.Status);
        if (isFinal || target.Request.Follow(response) is not { } next)
        {
            EncodeCookies(user, iteration);
            return null;
        }

        return Task.Run(() => FollowAsync(next, user, iteration, first));
    }

    private async Task<StepSample?> FollowAsync(
        PreparedRequest next,
        NativeUser user,
        Iteration iteration,
        StepSample first
    )
    {
        var step = scenario.Measured[0] with { Action = new RedirectAction(target.General, next, first.Outcome) };
        var sample = await LatencyTimer.MeasureAsync(step, iteration, due: null, run.Clock, run.Stop.Aborted);
        EncodeCookies(user, iteration);
        if (sample is not { } last)
        {
            return null;
        }

        return first with
        {
            Outcome = last.Outcome,
            Service = last.Ended - first.Sent,
            Ended = last.Ended,
        };
    }

    private Iteration IterationOf(NativeUser user)
    {
        var owner = user.KeepsCookies ? run.UserPool.User(scenario.Name, user.Number) : new VirtualUser(user.Number);
        return new Iteration(run.UserPool, owner, number: 0, seed: 0);
    }

    private void EncodeCookies(NativeUser user, Iteration iteration)
    {
        if (user.KeepsCookies)
        {
            var cookies = CookieJar.HeaderFor(iteration, target.Request.Uri);
            user.Request = string.IsNullOrEmpty(cookies) ? target.RequestBytes : target.Encode(cookies);
        }
    }

    /// <summary>Sends the requests that follow a first one, and adds their bytes to its own.</summary>
    private sealed class RedirectAction(HttpAction general, PreparedRequest request, StepOutcome first) : IStepAction
    {
        public ValueTask<StepOutcome> RunAsync(Iteration iteration, CancellationToken cancellation)
        {
            var soFar = new StepOutcome(Failure: null, first.Status, first.BytesSent, first.BytesReceived);
            return general.SendAsync(request, iteration, soFar, redirects: 1, cancellation);
        }
    }
}
