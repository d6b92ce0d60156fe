using System.Net;
using PerfOps.Http;
using PerfOps.Load;

namespace PerfOps.Lean;

/// <summary>What no plan shows ahead: a reply that sets cookies or redirects. The general path's own code deals with both.</summary>
internal sealed class Detour(LeanTarget target, Journey journey, RunParts run)
{
    /// <returns>The rest of a redirected request, which ends with null on an abort; null when the reply was final.</returns>
    public Task<StepCall?>? Take(ReplyParser reply, Visitor? user, StepCall first)
    {
        var iteration = new Iteration(
            run.Crowd,
            user is null ? new VirtualUser(1) : run.Crowd.User(journey, user.Number),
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
            var rest = new TimedStep("", target.Step, new Onward(target.General, next, first.Outcome));
            var call = await StepCall.Make(rest, iteration, null, run.Clock, run.Stop.Aborted);
            Renew(user, iteration);
            return call is { } last
                ? first with
                {
                    Outcome = last.Outcome,
                    Service = last.Ended - first.Sent,
                    Ended = last.Ended,
                }
                : default(StepCall?);
        });
    }

    /// <summary>Gives a user the bytes that carry its cookies.</summary>
    public void Renew(Visitor? user, Iteration iteration) =>
        user?.Request = CookieJar.HeaderFor(iteration, target.Hop.Uri) is { Length: > 0 } cookies
            ? target.Encode(cookies)
            : target.Request;

    private sealed class Onward(HttpStep step, Hop hop, StepOutcome soFar) : IStep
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
