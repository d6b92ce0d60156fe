using PerfOps.Capacity;
using PerfOps.Comparison.Baselines;
using PerfOps.Comparison.Tolerances;
using PerfOps.Plans;

namespace PerfOps.Tests.Capacity;

public sealed class CapacityTests : IDisposable
{
    private static readonly CapacitySearchStrategy Search = CapacitySearchStrategy.Of(LoadModel.Open, null, null, null);

    private readonly SimulatedTest test = new();

    public void Dispose() => test.Dispose();

    [Theory]
    [Slow]
    [InlineData(3)]
    [InlineData(37)]
    [InlineData(250)]
    [InlineData(900)]
    public void The_search_lands_within_5_percent_of_what_a_queueing_target_can_serve(double capacity)
    {
        var result = test.Serving(capacity).Search(Search);

        Assert.InRange(result.Capacity.Value, capacity * 0.95, capacity * 1.05);
        Assert.Equal(Verdict.Pass, result.Judge($"capacity >= {(int)(capacity * 0.9)}").Verdict);
    }

    [Fact]
    public void The_search_finds_the_limit_of_a_target_that_sheds_load()
    {
        var (tokens, last) = (1.0, 0.0);
        test.On(
            "api",
            _ =>
            {
                (tokens, last) = (Math.Min(2, tokens + ((test.Second - last) * 70)), test.Second);
                return tokens >= 1 && --tokens >= 0 ? 0.001 : -0.001;
            }
        );

        Assert.InRange(test.Search(Search).Capacity.Value, 66, 72);
    }

    [Fact]
    public void Steps_climb_until_one_breaks_and_a_near_miss_is_tried_twice()
    {
        var result = test.Serving(55).Search(new CapacitySearchStrategy(LoadModel.Open, 20, 20, 200));

        Assert.Equal(
            [(20, true), (40, true), (60, false), (60, false)],
            result.Trials.Select(row => (row.Level, row.Held))
        );
        Assert.Equal((40, 60), (result.Capacity, result.Answers[0].High));
    }

    [Fact]
    public void Users_are_searched_against_the_rules() =>
        Assert.Equal(
            20,
            test.Serving(100)
                .Search(CapacitySearchStrategy.Of(LoadModel.Closed, null, null, null), "Thresholds: p95 < 205ms")
                .Capacity
        );

    [Fact]
    public void Reaching_the_ceiling_is_not_passed_off_as_the_limit() =>
        Assert.Contains(
            "at least 50/s. Raise -Ceiling",
            Assert.Single(test.Serving(1000).Search(Search with { Ceiling = 50 }).Warnings)
        );

    [Fact]
    public void It_says_so_when_the_generator_was_the_limit()
    {
        test.On(
            "api",
            _ =>
            {
                test.Clock.Freeze(TimeSpan.FromMilliseconds(10));
                return 0;
            }
        );

        var result = test.Search(new CapacitySearchStrategy(LoadModel.Open, 80, 80, 400));

        Assert.Contains(
            "the generator was the limit, not the target, which can take at least 80/s",
            result.Answers[0].Text
        );
    }

    [Fact]
    public void Late_starts_do_not_blame_the_generator_when_the_target_added_the_time()
    {
        var result = test.Serving(55)
            .Search(
                new CapacitySearchStrategy(LoadModel.Open, 40, 40, 200),
                change: run => run with { GeneratorWasLimit = true }
            );

        Assert.StartsWith("The rules hold up to 40/s. At 80/s:", result.Summary);
        Assert.Equal(80, result.Answers[0].High);
    }

    [Fact]
    public void A_generator_with_time_to_spare_is_not_blamed_for_late_starts()
    {
        test.On(
            "api",
            _ =>
            {
                test.Clock.Freeze(TimeSpan.FromMilliseconds(10));
                return 0;
            }
        );
        static Run Shared(Run run) =>
            run with
            {
                Environment = new(Cores: 2),
                Runner = new(0, GeneratorPercent: 19, BusyPercent: 96),
            };

        var result = test.Search(new CapacitySearchStrategy(LoadModel.Open, 80, 80, 400), change: Shared);

        Assert.Matches("requests started late.* 19%.* at least 80/s", result.Summary);
        Assert.DoesNotContain("was the limit", result.Summary);
    }

    [Fact]
    public void A_safety_stop_ends_the_search_with_what_is_known_and_starts_by_the_time_of_the_whole_search()
    {
        var result = test.Serving(30)
            .Search(Search, "Thresholds: { Rule: p95 < 200ms, StartAfter: 7s, AbortAfter: 1 }");

        Assert.Contains("'p95 < 200ms' was breached", result.AbortReason);
        Assert.Equal([10, 20, 40], result.Trials.Select(row => row.Level));
        Assert.Equal(20, result.Capacity);
    }

    [Fact]
    public void A_target_that_holds_no_level_fails()
    {
        var result = test.On("api", _ => -0.01).Search(Search);

        Assert.Equal((null, Verdict.Fail), (result.Capacity, result.Verdict));
    }

    [Fact]
    public void Two_searches_are_compared_on_their_capacity()
    {
        using var weaker = new SimulatedTest();

        var result = BaselineComparison.Compare(
            weaker.Serving(50).Search(Search),
            test.Serving(100).Search(Search),
            new Tolerance()
        );

        Assert.Equal(ComparisonVerdict.Regressed, result.Comparisons.Single(row => row.Metric == "capacity").Verdict);
    }
}
