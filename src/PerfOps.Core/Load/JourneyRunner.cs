using PerfOps.Plans;
using PerfOps.Text;

namespace PerfOps.Load;

/// <summary>Takes one iteration through its steps, and sees that each step that starts is recorded exactly once.</summary>
internal sealed class JourneyRunner(IReadOnlyList<Journey> journeys, Recorder recorder, RunClock clock, Random random)
{
    private readonly Rotation rotation = new([.. journeys.Select(journey => journey.Weight)]);
    private readonly Lock randomGate = new();

    public Journey Next() => journeys[rotation.Next()];

    /// <summary>A failed step ends the iteration, since the steps after it build on it.</summary>
    /// <param name="due">When the iteration should have started; null when it is due now.</param>
    /// <param name="end">The end of the run. Later steps of an iteration may start for one timeout after it.</param>
    public async ValueTask RunAsync(Journey journey, TimeSpan? due, TimeSpan end, CancellationToken abort)
    {
        if (abort.IsCancellationRequested)
        {
            return;
        }

        recorder.StartIteration();
        for (var index = 0; index < journey.Steps.Count; index++)
        {
            var step = journey.Steps[index];
            var succeeded = await RunStep(step, index == 0 ? due : null, abort);
            var isLast = !succeeded || index == journey.Steps.Count - 1;
            if (isLast && succeeded)
            {
                recorder.CompleteIteration();
            }

            // After the last step, only a user who will start again has a reason to think.
            var latest = !isLast ? end + journey.Steps[index + 1].Timeout : due is null ? end : TimeSpan.Zero;
            var resume = clock.Now + Draw(step.ThinkTime);
            if (!isLast && resume > latest)
            {
                return;
            }

            await clock.WaitUntil(resume < latest ? resume : latest, abort);
            if (isLast || abort.IsCancellationRequested)
            {
                return;
            }
        }
    }

    private async ValueTask<bool> RunStep(TimedStep step, TimeSpan? due, CancellationToken abort)
    {
        using var deadline = new CancellationTokenSource(step.Timeout, clock.Time);
        using var link = abort.UnsafeRegister(state => ((CancellationTokenSource)state!).Cancel(), deadline);
        var sent = clock.Now;
        StepOutcome outcome;
        try
        {
            outcome = await step.Step.RunAsync(deadline.Token);
        }
        catch (Exception) when (abort.IsCancellationRequested)
        {
            recorder.Interrupt(step);
            return false;
        }
        catch (Exception) when (deadline.IsCancellationRequested)
        {
            outcome = new(new Failure("Timeout", $"No complete answer within {Durations.Format(step.Timeout)}."));
        }
        catch (Exception error)
        {
            outcome = new(new Failure(error.GetType().Name, error.Message));
        }

        recorder.Record(step, outcome, due, sent, clock.Now);
        return outcome.Failure is null;
    }

    private TimeSpan Draw(ThinkTime think)
    {
        if (think.Shortest == think.Longest)
        {
            return think.Shortest;
        }

        lock (randomGate)
        {
            return think.Shortest + ((think.Longest - think.Shortest) * random.NextDouble());
        }
    }
}
