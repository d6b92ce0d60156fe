using PerfOps.Execution;
using PerfOps.Monitoring.Live;
using PerfOps.Plans;
using PerfOps.Results;

namespace PerfOps.Capacity;

/// <summary>A search for capacity against a real target.</summary>
internal sealed class CapacityTest : ITest
{
    private const string NotExplained = "A search for capacity is not explained, and counts no queries or calls.";

    private readonly Plan plan;
    private readonly bool isExplainAsked;
    private readonly RunServices services;
    private readonly CapacitySearchStrategy strategy;
    private readonly TimeSpan trialLength;
    private readonly PlanTest runner;
    private volatile CapacitySearch? search;

    public CapacityTest(Plan plan, RunServices services, CapacitySearchStrategy strategy, TimeSpan trialLength)
    {
        this.plan = plan with { Diagnosis = new() };
        isExplainAsked = plan.Diagnosis.IsOn;
        this.strategy = strategy;
        this.trialLength = trialLength;

        // A service that was started afresh for each short trial would be measured cold every time.
        this.services = services.WithServiceOf(plan, isKept: true);
        runner = new PlanTest(plan, this.services);
    }

    public RunProgress Progress => runner.Progress;

    public PerfResult? Finished => search?.Finished;

    public PerfResult? Checkpoint() => runner.Checkpoint();

    public void Stop(string reason) => runner.Stop(reason);

    public async Task<PerfResult> RunAsync(Action<PerfResult> beforeTearDown)
    {
        search = new CapacitySearch(
            plan,
            strategy,
            trialLength,
            (variant, label) =>
                runner.RunOnce(
                    variant,
                    now => now with { Phase = label },
                    partial => beforeTearDown(search!.Stopped(partial))
                )
        );
        PerfResult result;
        List<string> warnings;
        try
        {
            result = await search.RunAsync();
        }
        finally
        {
            warnings = services.Service is { } service ? await service.StopAsync() : [];
        }

        return result.With([], warnings: isExplainAsked ? [.. warnings, NotExplained] : warnings);
    }

    public void Dispose() => runner.Dispose();
}
