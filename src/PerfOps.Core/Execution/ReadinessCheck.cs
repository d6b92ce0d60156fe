using PerfOps.Engine.Steps;
using PerfOps.Engine.Timing;
using PerfOps.Engine.Users;
using PerfOps.Plans;
using PerfOps.Protocols.Http;
using PerfOps.Protocols.Http.Client;
using PerfOps.Text;

namespace PerfOps.Execution;

/// <summary>Waits for a fresh deployment to answer. These requests count in no figure.</summary>
internal static class ReadinessCheck
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan LongestTry = TimeSpan.FromSeconds(10);

    /// <summary>Waits for the target if the plan says so.</summary>
    /// <returns>Null when the target is up, and otherwise the reason not to start.</returns>
    public static async Task<string?> ArriveAsync(
        Plan plan,
        RunServices services,
        Action<string> show,
        CancellationToken stop
    )
    {
        if (plan.WaitFor is not { } probe)
        {
            return null;
        }

        show($"waiting for '{probe.Name}'");
        return await WaitAsync(plan, probe, services, stop);
    }

    private static async Task<string?> WaitAsync(
        Plan plan,
        HttpStep probe,
        RunServices services,
        CancellationToken stop
    )
    {
        var time = services.Scheduler.Time;
        using var transport = new HttpTransport(plan.Connection, services.Client);
        var step = new CompiledStep(probe.Name, probe with { Timeout = LongestTry }, new HttpAction(probe, transport));
        var iteration = new Iteration(new VirtualUserPool(time, plan.Secrets.Redact), new VirtualUser(0), 0, 0);
        var clock = new RunClock(time);
        using var deadline = new CancellationTokenSource(plan.WaitTimeout, time);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(deadline.Token, stop);
        StepFailure? last = null;
        while (
            !either.IsCancellationRequested
            && await LatencyTimer.MeasureAsync(step, iteration, null, clock, either.Token) is { } sample
        )
        {
            last = sample.Outcome.Failure;
            if (last is null)
            {
                return null;
            }

            await clock.WaitUntil(clock.Now + Interval, either.Token);
        }

        var detail = plan.Secrets.Redact(last?.ToString() ?? "No answer.");
        return $"The target did not come up: waited {Durations.Format(plan.WaitTimeout)} for '{probe.Name}'. {detail}";
    }
}
