using PerfOps.Engine.Executors;
using PerfOps.Plans;
using PerfOps.Text;
using static PerfOps.Tests.Support.SimulatedLoad;

namespace PerfOps.Tests.Engine;

public class VirtualUserExecutorTests
{
    private readonly SimulatedLoad load = new();

    [Theory]
    [InlineData(5)]
    [InlineData(10)]
    [InlineData(61)]
    public void A_hundred_users_at_two_seconds_a_request_make_fifty_a_second(double seconds) =>
        Assert.Equal(50, load.Run(Users(100, seconds), _ => 2).Total.Rps.Value, 0.5);

    [Fact]
    public void Iterations_are_a_total_over_all_users()
    {
        var result = load.Run(Users(7, 1) with { Stages = [new(7, 7, Durations.MaxDuration)], Iterations = 1000 }, _ =>
            0.01
        );

        Assert.Equal((1000, 1000), (result.Total.Count, load.Seen.Count));
        Assert.Equal(1.43, result.DurationSeconds.Value, 0.011);
    }

    [Theory]
    [InlineData(1, 1, 0.01, 1)]
    [InlineData(1, 5, 0.01, 5)]
    [InlineData(10, 30, 0.01, 3)]
    [InlineData(1, 2, 3, 6)]
    public void Paced_users_that_end_by_a_count_never_seem_faster_than_their_pace(
        int users,
        int iterations,
        double latency,
        double seconds
    )
    {
        var shape = Users(users, 3600) with { Pacing = TimeSpan.FromSeconds(1), Iterations = iterations };

        var result = load.Run(shape, _ => latency);

        Assert.Equal(seconds, result.DurationSeconds.Value, 0.001);
        Assert.Equal(iterations / seconds, result.Total.Rps.Value, 0.01);
        Assert.Equal(iterations / seconds, result.AchievedRate.Value, 0.01);
        Assert.Equal(seconds, result.Data.Runs[0].Timeline.Sum(slice => slice.Seconds), 0.001);
    }

    [Theory]
    [InlineData("Smoke", 10, 10)]
    [InlineData("Load", 65, 1250)]
    [InlineData("Stress", 120, 6600)]
    [InlineData("Spike", 45, 675)]
    public void A_profile_sends_what_its_preview_says(string name, double seconds, long userSeconds)
    {
        var shape = Profile.All.Single(profile => profile.Name == name).Load;

        var result = load.Run(shape, _ => 0.02);

        Assert.Equal(new UserSchedule(shape).WantedBefore(shape.Duration), result.Total.Count);
        Assert.InRange(result.Total.Count.Value, userSeconds, userSeconds * 1.01);
        Assert.Equal(seconds, result.DurationSeconds.Value, 0.1);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void A_spike_rises_and_falls_back()
    {
        var timeline = load.Run(Profile.All.Single(profile => profile.Name == "Spike").Load, _ => 0.02).Timeline;

        Assert.Equal([5, 50, 5], new[] { timeline[10], timeline[20], timeline[30] }.Select(row => row.AchievedRate));
    }

    [Fact]
    public void Paced_users_do_not_strike_together()
    {
        load.Run(Users(50, 5) with { Pacing = TimeSpan.FromSeconds(1) }, _ => 0.001);

        Assert.InRange(load.Seen.CountBy(at => (int)(at.TotalSeconds * 10)).Max(tenth => tenth.Value), 5, 7);
    }

    [Fact]
    public void Paced_users_never_make_up_lost_time_and_the_shortfall_warns()
    {
        var result = load.Run(Users(1, 10) with { Pacing = TimeSpan.FromSeconds(1) }, at => at == 0 ? 5 : 0.001);

        Assert.Equal([0, 5, 6, 7, 8, 9], load.Seen.Select(at => at.TotalSeconds));
        Assert.Contains("6 of the 10", Assert.Single(result.Warnings));
    }

    [Fact]
    public void A_stall_that_percentiles_miss_is_named()
    {
        var result = load.Run(Users(2, 10), at => at is >= 2 and < 5 ? 5 - at : 0.01);

        Assert.Equal(10, result.Total.P99Ms);
        Assert.Contains("understate a stall", Assert.Single(result.Warnings));
    }

    [Fact]
    public void Requests_in_flight_at_the_end_are_drained()
    {
        var result = load.Run(Users(10, 1), _ => 5);

        Assert.Equal((10, 10, RunStatus.Completed), (result.Total.Count, result.Total.Ok, result.Status));
    }
}
