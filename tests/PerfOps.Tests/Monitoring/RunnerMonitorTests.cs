using PerfOps.Monitoring.Generator;

namespace PerfOps.Tests.Monitoring;

public class RunnerMonitorTests
{
    [Theory]
    [InlineData(0.9, 0, 0.05, 0.25, 0)]
    [InlineData(0, 0, 0.05, 0.25, 100)]
    [InlineData(0, 0, 0.5, 0.25, 0)]
    [InlineData(0.5, 0.3, 0.05, 0.25, 100)]
    [InlineData(0.9, 0, 0.05, 1, 100)]
    public void A_runner_is_disturbed_by_other_processes_by_stolen_time_and_by_pauses(
        double idle,
        double stolen,
        double own,
        double seconds,
        double percent
    ) => Assert.Equal(percent, Watch(idle, stolen, own, seconds, isLocal: false).DisturbedPercent);

    [Fact]
    public void A_local_targets_share_of_computing_is_the_time_of_other_processes_over_that_of_the_requests()
    {
        // Two cores for two seconds, a tenth of which others use, against requests that took 0.8 s.
        var local = Watch(idle: 0.85, stolen: 0, own: 0.05, seconds: 0.25, isLocal: true);

        Assert.Equal(new RunnerConditions(0, 100, 0.5) { GeneratorPercent = 5, BusyPercent = 15 }, local);
        Assert.Null(Watch(0.85, 0, 0.05, 0.25, isLocal: false).ComputingShare);
    }

    [Fact]
    public void The_processor_times_of_Linux_are_read()
    {
        Assert.Equal(new ProcessorTimes(10, 6.5, 0.5), ProcessorTimes.Parse("cpu  200 0 100 600 50 0 0 50 7 0"));
        Assert.Null(ProcessorTimes.Parse("cpu 1 2 x"));
    }

    [Theory]
    [InlineData("http://127.0.0.1:8080/a", true)]
    [InlineData("http://localhost/a", true)]
    [InlineData("http://shop.example/a", false)]
    public void Only_a_target_on_loopback_shares_the_runner(string url, bool isLocal) =>
        Assert.Equal(isLocal, Make.UrlPlan(url).IsTargetLocal);

    // The shares are of a machine with two cores. One probe in eight is interrupted.
    private static RunnerConditions Watch(double idle, double stolen, double own, double seconds, bool isLocal)
    {
        var clock = new SteppedClock();
        var readings = 0;
        RunnerReading Read()
        {
            var total = 2 * clock.Now.TotalSeconds;
            var probe = TimeSpan.FromMicroseconds(++readings == 4 ? 9000 : 100);
            return new(new(total, idle * total, stolen * total), TimeSpan.FromSeconds(own * total), probe);
        }

        using var monitor = new RunnerMonitor(clock, Read);
        for (var step = 0; step < 8; step++)
        {
            clock.Step(TimeSpan.FromSeconds(seconds));
        }

        var series = Make.Steady("api", 8, 100);
        var times = new Dictionary<string, Distribution> { ["service"] = series.Distributions["latency"] };
        return monitor.AddTo(Make.Run(series with { Distributions = times }), isLocal).Runner;
    }

    private sealed class SteppedClock : TimeProvider
    {
        private TimerCallback tick;

        public TimeSpan Now { get; private set; }

        public override long TimestampFrequency => TimeSpan.TicksPerSecond;

        public override long GetTimestamp() => Now.Ticks;

        public override ITimer CreateTimer(TimerCallback callback, object state, TimeSpan dueTime, TimeSpan period)
        {
            tick = callback;
            return base.CreateTimer(callback, state, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
        }

        public void Step(TimeSpan length)
        {
            Now += length;
            tick(null);
        }
    }
}
