using PerfOps.Load;
using PerfOps.Plans;

namespace PerfOps.Tests.Support;

/// <summary>The real engine against a simulated target.</summary>
internal sealed class SimulatedLoad
{
    public Simulation Clock { get; } = new();

    /// <summary>When the target saw each request.</summary>
    public List<TimeSpan> Seen { get; } = [];

    public TimeSpan? AbortAt { get; init; }

    public static LoadShape Rate(double rate, double seconds) =>
        new(LoadModel.Open, [new Stage(rate, rate, TimeSpan.FromSeconds(seconds))]);

    public static LoadShape Users(int users, double seconds) =>
        new(LoadModel.Closed, [new Stage(users, users, TimeSpan.FromSeconds(seconds))]);

    /// <param name="seconds">How long a request takes, given the second at which it arrives.</param>
    public TimedStep Step(Func<double, double> seconds, string name = "api", Func<StepOutcome> outcome = null) => new(
        name,
        new DelegateStep(async cancellation =>
        {
            Seen.Add(Clock.Now);
            await Task.Delay(TimeSpan.FromSeconds(seconds(Clock.Now.TotalSeconds)), Clock, cancellation);
            return outcome?.Invoke() ?? new StepOutcome(Status: "200");
        }),
        TimeSpan.FromSeconds(30));

    public PerfResult Run(LoadShape load, Func<double, double> seconds) => Run(load, new Journey(1, [Step(seconds)]));

    public PerfResult Run(LoadShape load, params Journey[] journeys)
    {
        using var run = new LoadRun(load, journeys, Clock, new Random(1), text => text);
        if (AbortAt is { } moment)
        {
            Clock.At(moment, () => run.Abort("Stopped."));
        }

        return new PerfResult("simulated", [Clock.Run(run.RunAsync)]);
    }

    private sealed class DelegateStep(Func<CancellationToken, Task<StepOutcome>> run) : IStep
    {
        public async ValueTask<StepOutcome> RunAsync(CancellationToken cancellation) => await run(cancellation);
    }
}
