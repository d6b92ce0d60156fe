using PerfOps.Cluster;

namespace PerfOps.Tests.Cluster;

public sealed class WireTests
{
    [Fact]
    public void Once_its_buckets_are_occupied_ten_times_the_requests_add_a_digit_to_each()
    {
        var (few, many) = (ReportOf(100_000), ReportOf(1_000_000));

        // From 1 to 16 ms there are four doublings, of 1,024 buckets each.
        Assert.InRange(many.Length - few.Length, 1, 1.2 * 4096);
        Assert.InRange(many.Length, 4096, 8 * 4096);
        Assert.Equal(1_000_000, Wire.Read<Report>(many).Figures.Series[0].Distributions["latency"].Count);
    }

    private static string ReportOf(int requests)
    {
        var (random, latency) = (new Random(1), new DistributionBuilder());
        for (var request = 0; request < requests; request++)
        {
            latency.Add((long)(1e6 * Math.Pow(16, random.NextDouble())));
        }

        var series = new SeriesData
        {
            Name = "home",
            Distributions = new Dictionary<string, Distribution> { ["latency"] = latency.Build() },
        };
        var run = new Run
        {
            Environment = new RunEnvironment(),
            Series = [series],
            Timeline = [],
            Warnings = [],
        };
        return Wire.Write(new Report(0, 0, 1, Phase.Running) { Figures = run });
    }
}
