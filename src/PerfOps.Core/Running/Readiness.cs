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

    /// <returns>Null when the target is up, and otherwise the reason not to start.</returns>
    public static async Task<string?> WaitAsync(Plan plan, RequestStep probe, TimeProvider time, CancellationToken stop)
    {
        using var transport = new HttpTransport(plan.HttpVersion, plan.SkipCertificateCheck);
        var step = new HttpStep(probe, transport);
        var clock = new RunClock(time);
        Failure? last = null;
        while (plan.WaitTimeout - clock.Now is { Ticks: > 0 } left && !stop.IsCancellationRequested)
        {
            using var deadline = new CancellationTokenSource(left < LongestTry ? left : LongestTry, time);
            using var either = CancellationTokenSource.CreateLinkedTokenSource(deadline.Token, stop);
            try
            {
                last = (await step.RunAsync(either.Token)).Failure;
                if (last is null)
                {
                    return null;
                }
            }
            catch (Exception) when (either.IsCancellationRequested)
            {
                // A try that the deadline cut short says less than the answer before it.
            }

            await clock.WaitUntil(clock.Now + Interval, stop);
        }

        var detail = plan.Secrets.Redact($"{last?.Cause ?? "No answer"}. {last?.Example}").TrimEnd();
        return $"The target did not come up: waited {Durations.Format(plan.WaitTimeout)} for '{probe.Name}'. {detail}";
    }
}
