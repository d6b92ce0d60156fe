using PerfOps.Engine.Steps;
using PerfOps.Engine.Users;

namespace PerfOps.Protocols.Checks;

/// <summary>Gives Until to a step that has no reply, by asking about the variables that the step has left.</summary>
internal sealed class PolledAction(IStepAction inner, ReplyChecks checks) : IStepAction
{
    public bool QuotesOthers => inner.QuotesOthers;

    public async ValueTask<StepOutcome> RunAsync(Iteration iteration, CancellationToken cancellation)
    {
        var outcome = await inner.RunAsync(iteration, cancellation);
        if (outcome.Failure is not null || checks.FindUnmet(reply: null, iteration) is not { } unmet)
        {
            return outcome;
        }

        return outcome with
        {
            Unmet = CheckFailures.Unmet(unmet, reply: null, iteration),
        };
    }
}
