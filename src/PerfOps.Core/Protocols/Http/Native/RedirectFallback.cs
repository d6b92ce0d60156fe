using System.Net;
using PerfOps.Engine;
using PerfOps.Engine.Steps;
using PerfOps.Engine.Users;
using PerfOps.Protocols.Http.Client;

namespace PerfOps.Protocols.Http.Native;

/// <summary>What no plan shows ahead: a reply that sets cookies or redirects. The general path's own code deals with both.</summary>
internal sealed class RedirectFallback(NativeTarget target, CompiledScenario scenario, RunContext run)
{
    /// <returns>The rest of a redirected request, which ends with null on an abort; null when the reply was final.</returns>
    public Task<StepSample?>? Take(Http1ResponseParser reply, Visitor? user, StepSample first)
    {
        var iteration = new Iteration(
            run.UserPool,
            user is null ? new VirtualUser(1) : run.UserPool.User(scenario, user.Number),
            0,
            0
        );
        using var response = new HttpResponseMessage((HttpStatusCode)reply.Status);
        response.Headers.TryAddWithoutValidation("Location", reply.Location ?? "");
        reply.Cookies?.ForEach(cookie => response.Headers.TryAddWithoutValidation("Set-Cookie", cookie));
        CookieJar.Keep(iteration, target.Hop.Uri, response);
        if (
            reply.Location is null
            || target.Step.ExpectStatus.Contains(reply.Status)
            || target.Hop.Follow(response) is not { } next
        )
        {
            Renew(user, iteration);
            return null;
        }

        return Task.Run(async () =>
        {
            var rest = new CompiledStep("", target.Step, new Onward(target.General, next, first.Outcome));
            var sample = await StepSample.Make(rest, iteration, null, run.Clock, run.Stop.Aborted);
            Renew(user, iteration);
            return sample is { } last
                ? first with
                {
                    Outcome = last.Outcome,
                    Service = last.Ended - first.Sent,
                    Ended = last.Ended,
                }
                : default(StepSample?);
        });
    }

    /// <summary>Gives a user the bytes that carry its cookies.</summary>
    public void Renew(Visitor? user, Iteration iteration) =>
        user?.Request = CookieJar.HeaderFor(iteration, target.Hop.Uri) is { Length: > 0 } cookies
            ? target.Encode(cookies)
            : target.Request;

    private sealed class Onward(HttpAction step, PreparedRequest hop, StepOutcome soFar) : IStepAction
    {
        public ValueTask<StepOutcome> RunAsync(Iteration iteration, CancellationToken cancellation) =>
            step.SendAsync(
                hop,
                iteration,
                new StepOutcome(null, soFar.Status, soFar.BytesSent, soFar.BytesReceived),
                redirects: 1,
                cancellation
            );
    }
}
