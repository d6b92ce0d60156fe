using PerfOps.Http;
using PerfOps.Load;
using PerfOps.Plans;
using PerfOps.Text;

namespace PerfOps.Running;

/// <summary>Waits for a fresh deployment to answer. These requests count in no figure.</summary>
internal static class Readiness
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan LongestTry = TimeSpan.FromSeconds(10);

    /// <summary>Waits for the target if the plan says so.</summary>
    /// <returns>Null when the target is up, and otherwise the reason not to start.</returns>
    public static async Task<string?> ArriveAsync(Plan plan, TestHost host, Action<string> show, CancellationToken stop)
    {
        if (plan.WaitFor is not { } probe)
        {
            return null;
        }

        show($"waiting for '{probe.Name}'");
        return await WaitAsync(plan, probe, host, stop);
    }

    private static async Task<string?> WaitAsync(Plan plan, RequestStep probe, TestHost host, CancellationToken stop)
    {
        var time = host.Scheduler.Time;
        using var transport = new HttpTransport(plan.Connection, host.Client);
        var step = new TimedStep(probe.Name, probe with { Timeout = LongestTry }, new HttpStep(probe, transport));
        var iteration = new Iteration(new Crowd(time, plan.Secrets.Redact), new VirtualUser(0), 0, 0);
        var clock = new RunClock(time);
        using var deadline = new CancellationTokenSource(plan.WaitTimeout, time);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(deadline.Token, stop);
        Failure? last = null;
        while (
            !either.IsCancellationRequested
            && await StepCall.Make(step, iteration, null, clock, either.Token) is { } call
        )
        {
            last = call.Outcome.Failure;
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
