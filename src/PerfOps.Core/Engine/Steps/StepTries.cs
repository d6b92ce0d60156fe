using PerfOps.Plans;
using PerfOps.Text;

namespace PerfOps.Engine.Steps;

/// <summary>Decides after each try of a step whether another follows, as a poll or as a retry, and when.</summary>
internal struct StepTries(Step step)
{
    private TimeSpan? firstSent;
    private int retries;

    public readonly bool HasStarted => firstSent is not null;

    /// <summary>Why the latest try failed; null when it did not.</summary>
    public StepFailure? Failure { get; private set; }

    /// <param name="sample">The try that has just ended. A last poll that was in vain is made a failure.</param>
    /// <returns>The pause before the next try; null when the step is over.</returns>
    public TimeSpan? PauseAfter(ref StepSample sample)
    {
        firstSent ??= sample.Sent;
        var outcome = sample.Outcome;
        Failure = outcome.Failure;
        if (outcome.Unmet is { } unmet)
        {
            var left = firstSent.Value + step.Polling!.MaxWait - sample.Ended;
            var asked = outcome.RetryAfter ?? TimeSpan.Zero;
            if (left > TimeSpan.Zero && asked <= left)
            {
                return Durations.Max(asked, Durations.Min(step.Polling.Interval, left));
            }

            Failure ??= unmet;
            sample = sample with { Outcome = outcome with { Failure = Failure } };
            return null;
        }

        if (Failure is null || step.OnFailure == OnFailure.Restart || retries == step.Retries)
        {
            return null;
        }

        retries++;
        return step.RetryDelay.Before(retries, outcome.RetryAfter);
    }
}
