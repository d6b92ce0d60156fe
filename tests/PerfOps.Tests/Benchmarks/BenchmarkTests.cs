using PerfOps.Benchmarks;
using PerfOps.Comparison.Baselines;
using PerfOps.Comparison.Tolerances;
using PerfOps.Engine.Steps;
using PerfOps.Engine.Timing;
using PerfOps.Engine.Users;

namespace PerfOps.Tests.Benchmarks;

public class BenchmarkTests
{
    private static readonly BenchmarkSettings Automatic = BenchmarkSettings.Of(null, null, null, null);

    private readonly Simulation clock = new();
    private readonly List<string> calls = [];

    [Fact]
    public void The_cost_of_calling_is_taken_off_and_the_warm_up_is_not_counted()
    {
        var result = Run(Automatic, Variant("a", iteration => iteration.IsWarmUp ? 100 : 5));

        Assert.Equal((5, 5, 5), (result.Total.MinMs, result.Total.MaxMs, result.Runs.Count));
    }

    [Fact]
    public void Noisy_code_is_called_more_often_than_steady_code_and_slow_code_only_twice()
    {
        var random = new Random(1);

        var result = Run(
            Automatic,
            Variant("steady", _ => 2),
            Variant("noisy", _ => 4 * random.NextDouble()),
            Variant("slow", _ => 9000)
        );

        Assert.True(result.Series[1].Count > 3 * result.Series[0].Count);
        Assert.Equal(2 * 5, result.Series[2].Count);
    }

    [Fact]
    public void A_stated_number_of_calls_is_exact()
    {
        var result = Run(BenchmarkSettings.Of(null, 7, null, null), Variant("a", _ => 5));

        Assert.Equal((7, 7), (calls.Count, result.Total.Count));
    }

    [Fact]
    public void Variants_take_turns_in_changing_order_and_are_reported_in_their_own()
    {
        var result = Run(BenchmarkSettings.Of(20, 1, null, null), Variant("a", _ => 5), Variant("b", _ => 6));

        Assert.Equal(["ab", "ba"], calls.Chunk(2).Select(pair => string.Concat(pair)).Distinct().Order());
        Assert.Equal(["a", "b"], result.Series.Select(row => row.Name));
    }

    [Fact]
    public void Code_that_is_faster_than_the_call_itself_warns() =>
        Assert.Contains("figures are rough", Assert.Single(Run(Automatic, Variant("a", _ => 0.01)).Warnings));

    [Fact]
    public void A_benchmark_is_compared_on_its_median()
    {
        var result = BaselineComparison.Compare(
            Run(Automatic, Variant("a", _ => 0.6)),
            Run(Automatic, Variant("a", _ => 0.5)),
            new Tolerance()
        );

        Assert.Equal(
            [("p50", ComparisonVerdict.Regressed)],
            result.Comparisons.Select(row => (row.Metric, row.Verdict))
        );
    }

    private Fake Variant(string name, Func<Iteration, double> milliseconds) => new(this, name, milliseconds);

    private PerfResult Run(BenchmarkSettings settings, params IBenchmark[] variants)
    {
        using var stop = new StopSignal();
        return new BenchmarkRunner(variants, settings, new RunEnvironment(), clock, new Random(1), (_, _) => { }).Run(
            "test",
            stop
        );
    }

    private sealed class Fake(BenchmarkTests test, string name, Func<Iteration, double> milliseconds) : IBenchmark
    {
        private static readonly TimeSpan Overhead = TimeSpan.FromMilliseconds(0.25);

        public string Name => name;

        public StepOutcome Call(Iteration iteration)
        {
            var duration = Overhead + TimeSpan.FromMilliseconds(milliseconds(iteration));
            test.calls.Add(name);
            test.clock.Freeze(duration);
            return new StepOutcome { Duration = duration };
        }

        public TimeSpan? CallEmpty(Iteration iteration) => Overhead;
    }
}
