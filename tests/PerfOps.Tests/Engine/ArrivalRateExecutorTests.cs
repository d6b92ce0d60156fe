using PerfOps.Engine.Recording;
using PerfOps.Plans;
using static PerfOps.Tests.Support.SimulatedLoad;

namespace PerfOps.Tests.Engine;

public class ArrivalRateExecutorTests
{
    private readonly SimulatedLoad load = new();

    [Theory]
    [InlineData(11, 10, 110)]
    [InlineData(11, 120, 1320)]
    [InlineData(0.1, 30, 3)]
    [InlineData(0.5, 1, 1)]
    [InlineData(3333, 3, 9999)]
    public void The_rate_times_the_duration_is_what_starts(double rate, double seconds, long expected)
    {
        var result = load.Run(Rate(rate, seconds), _ => 0.005);

        Assert.Equal((expected, expected), (result.Total.Ok.Value, (long)load.Seen.Count));
        Assert.Equal(expected, result.Timeline.Sum(row => row.Ok));
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void Ramps_and_pauses_send_the_area_under_them()
    {
        var ten = TimeSpan.FromSeconds(10);
        load.Run(new LoadShape(LoadModel.Open, [new(0, 100, ten), new(0, 0, ten), new(100, 0, ten)]), _ => 0.001);

        var perFiveSeconds = Enumerable
            .Range(0, 6)
            .Select(part => load.Seen.Count(at => (int)(at.TotalSeconds / 5) == part));
        Assert.Equal([125, 375, 0, 0, 375, 125], perFiveSeconds);
    }

    [Fact]
    public void A_target_that_freezes_for_2_of_6_seconds_has_a_p95_over_a_second()
    {
        var result = load.Run(Rate(100, 6), at => at is >= 2 and < 4 ? 4 - at : 0.001);

        Assert.InRange(result.Total.P95Ms.Value, 1650, 1750);
        Assert.Equal(0, result.Timeline[2].Ok);
        Assert.Null(result.Timeline[2].P95Ms);
    }

    [Fact]
    public void Latency_counts_from_when_a_request_was_due_and_the_lag_is_kept_beside_it()
    {
        load.Clock.At(TimeSpan.FromSeconds(1), () => load.Clock.Freeze(TimeSpan.FromSeconds(0.8)));

        var result = load.Run(Rate(100, 4), _ => 0.002);

        double Extra(string name) => result.Metrics.Single(row => row.Metric == name).Value;
        Assert.InRange(result.Total.P95Ms.Value, 550, 650);
        Assert.InRange(Extra("service_p95"), 1.9, 2.1);
        Assert.InRange(Extra("lag_max"), 790, 800);
        Assert.Contains("on the generator's side", Assert.Single(result.Warnings));
    }

    [Fact]
    public void Catching_up_after_a_pause_is_bounded_and_reported()
    {
        load.Clock.At(TimeSpan.FromSeconds(1), () => load.Clock.Freeze(TimeSpan.FromSeconds(5)));

        var result = load.Run(Rate(100, 10), _ => 0.002);

        Assert.InRange(load.Seen.CountBy(at => at).Max(burst => burst.Value), 99, 102);
        Assert.InRange(result.Total.Dropped.Value, 399, 401);
        Assert.Equal(1000, result.Total.Count + result.Total.Dropped);
        Assert.Equal(40, result.Total.ErrorPercent.Value, 0.2);
        Assert.Contains("dropped", Assert.Single(result.Warnings));
    }

    [Fact]
    public void Against_a_slow_target_the_run_ends_on_time_and_shows_wanted_achieved_and_dropped()
    {
        var result = load.Run(Rate(100, 10) with { MaxInFlight = 10 }, _ => 1);

        Assert.InRange(load.Clock.Now.TotalSeconds, 10, 12.1);
        Assert.Equal(100, result.WantedRate);
        Assert.InRange(result.AchievedRate.Value, 10, 11);
        Assert.Equal(1000, result.Total.Count + result.Total.Dropped);
        Assert.Contains("10 iterations in flight", Assert.Single(result.Warnings));
        Assert.Equal(Verdict.Warn, result.Judge("errors < 95%").Verdict);
    }

    [Fact]
    public void A_target_that_hangs_fails_every_request_at_its_timeout_and_cannot_pass()
    {
        var result = load.Run(Rate(10, 2), _ => 3600);

        Assert.Equal(
            (20, 20, 0, 0),
            (result.Total.Count, result.Total.Failed, result.Total.Interrupted, result.Total.Rps)
        );
        Assert.Null(result.Total.P95Ms);
        Assert.Equal("Timeout", Assert.Single(result.Errors).Cause);
        Assert.Equal(30_000, result.Metrics.Single(row => row.Metric == "failed_max").Value);
        Assert.Equal(Verdict.Fail, result.Judge("count > 0").Verdict);
    }

    [Fact]
    public void An_abort_interrupts_what_is_in_flight_and_nothing_vanishes()
    {
        var stopped = new SimulatedLoad { AbortAt = TimeSpan.FromSeconds(3.005) };

        var result = stopped.Run(Rate(100, 60), _ => 1);

        Assert.Equal((RunStatus.Aborted, "Stopped."), (result.Status, result.AbortReason));
        Assert.Equal((301, 201, 100), (result.Total.Count, result.Total.Ok, result.Total.Interrupted));
        Assert.Equal(301, stopped.Seen.Count);
        Assert.InRange(stopped.Clock.Now.TotalSeconds, 3, 3.1);
    }

    [Fact]
    public void Throughput_is_the_full_rate_when_every_answer_is_equally_slow() =>
        Assert.Equal(100, load.Run(Rate(100, 6), _ => 2).Total.Rps.Value, 0.5);

    [Fact]
    public void Throughput_is_what_an_overloaded_target_kept_up() =>
        Assert.Equal(50, load.Run(Rate(100, 6), at => at + 0.02).Total.Rps.Value, 1.0);

    [Fact]
    public void Throughput_is_what_an_overloaded_target_kept_up_when_a_feed_runs_out()
    {
        using var test = new SimulatedTest();
        var rows = string.Join(", ", Enumerable.Range(1, 100).Select(id => $"{{ id: {id} }}"));

        var result = test.Serving(perSecond: 10)
            .Run($"Scenarios: {{ Feed: [{rows}], FeedOrder: Once, Steps: {{ Path: api }} }}", "{ Rate: 100 }");

        Assert.Equal(100, result.Total.Ok);
        Assert.Equal(10, result.Total.Rps.Value, 0.2);
    }

    [Fact]
    public void Throughput_is_what_an_overloaded_target_kept_up_when_a_script_stops_the_run()
    {
        using var test = new SimulatedTest();
        test.On(
            "api",
            context =>
            {
                if (context.Iteration == 100)
                {
                    context.Stop("Enough.");
                }

                return (context.Iteration * 0.1) - test.Second;
            }
        );

        Assert.Equal(10, test.Run("", "{ Rate: 100, Duration: 1m }").Total.Rps.Value, 0.2);
    }

    [Fact]
    public void Throughput_of_a_short_count_stays_within_what_the_limit_in_flight_allows()
    {
        var result = load.Run(Rate(1000, 60) with { Iterations = 20, MaxInFlight = 10 }, _ => 0.5);

        Assert.InRange(result.Total.Rps.Value, 19, 20);
    }

    [Fact]
    public void One_straggler_does_not_lower_the_throughput() =>
        Assert.Equal(100, load.Run(Rate(100, 6), at => at > 5.985 ? 20 : 0.001).Total.Rps.Value, 0.5);

    [Fact]
    [Slow]
    public void The_timeline_of_an_eight_hour_run_stays_small_and_loses_nothing()
    {
        var result = load.Run(Rate(1, 8 * 3600), at => at == 20_000 ? 9 : 0.01);

        Assert.InRange(result.Timeline.Count, TimelineRecorder.MaxSlices / 2, TimelineRecorder.MaxSlices);
        Assert.Equal(8 * 3600, result.Timeline.Sum(row => row.Ok));
        Assert.Equal(9000, result.Timeline.Single(row => row.MaxMs > 11).MaxMs);
    }
}
