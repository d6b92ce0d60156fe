using PerfOps.Plans;
using PerfOps.Results;

namespace PerfOps.Running;

/// <summary>A search for capacity against a real target.</summary>
internal sealed class CapacityTest(Plan plan, TestHost host, CapacityLadder ladder, TimeSpan trialLength) : ITest
{
    private const double BusyShare = 0.85;

    private readonly PlanRunner runner = new(plan, host);

    public RunProgress Progress => runner.Progress;

    public void Stop(string reason) => runner.Stop(reason);

    public Task<PerfResult> RunAsync(Action<PerfResult> beforeTearDown)
    {
        CapacitySearch? search = null;
        search = new CapacitySearch(plan, ladder, trialLength, async (variant, label) =>
        {
            var (start, busyBefore) = (host.Scheduler.Time.GetTimestamp(), Environment.CpuUsage.TotalTime);
            var run = await runner.RunOnce(
                variant,
                now => now with { Phase = label },
                partial => beforeTearDown(search!.Stopped(partial))
            );
            var busy =
                (Environment.CpuUsage.TotalTime - busyBefore)
                / host.Scheduler.Time.GetElapsedTime(start)
                / Environment.ProcessorCount;
            return busy > BusyShare ? run with { GeneratorWasLimit = true } : run;
        });
        return search.RunAsync();
    }

    public void Dispose() => runner.Dispose();
}
