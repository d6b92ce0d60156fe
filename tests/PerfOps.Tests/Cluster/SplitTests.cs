using PerfOps.Cluster.Sharding;
using PerfOps.Plans;

namespace PerfOps.Tests.Cluster;

public sealed class SplitTests
{
    [Theory]
    [InlineData("Rate: 11, Duration: 10s", 3)]
    [InlineData("Stages: [{ Rate: 40, Duration: 3s, Ramp: true }, { Rate: 7, Duration: 2s }]", 7)]
    [InlineData("Rate: 5, Iterations: 3", 4)]
    [InlineData("Users: 5, Pacing: 1s, Duration: 4s", 2)]
    [InlineData("Users: 2, Iterations: 11", 5)]
    public void The_shares_together_send_just_what_one_host_would(string load, int hosts)
    {
        var plan = Make.Plan($"{{ {load}, Scenarios: {{ Steps: {{ Path: 'http://h' }} }} }}");
        static (List<TimeSpan> Seen, Run Run) Simulate(Plan part)
        {
            var target = new SimulatedLoad();
            return (target.Seen, target.Run(part.Load, _ => 0.01).Data.Runs[0]);
        }

        var (whole, parts) = (
            Simulate(plan),
            Enumerable
                .Range(0, hosts)
                .Select(index => Simulate(PlanSplitter.Split(plan, new ExecutionSegment(index, hosts))))
                .ToList()
        );

        var merged = RunMerger.Merge([.. parts.Select(part => (new HostTotals("h"), part.Run))]);
        Assert.Equal(whole.Seen.Order(), parts.SelectMany(part => part.Seen).Order());
        Assert.Equal(
            (whole.Run.Iterations.Wanted, whole.Seen.Count),
            (merged.Iterations.Wanted, merged.Timeline.Sum(slice => slice.Ok))
        );
        Assert.Equal(
            Fingerprints.OfWorkload(plan),
            Fingerprints.OfWorkload(PlanSplitter.Split(plan, new ExecutionSegment(1, hosts)))
        );
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Merged_percentiles_are_those_of_the_pooled_samples(int seed)
    {
        var random = new Random(seed);
        double[][] hosts =
        [
            .. new[] { (5.0, 3000), (5, 2500), (900, 400) }.Select(host =>
                Enumerable.Range(0, host.Item2).Select(_ => host.Item1 * random.Noise(0.5)).ToArray()
            ),
        ];

        var merged = Shards.Merge([.. hosts.Select(samples => Make.Result(Make.Series("api", samples)))]).Total;

        var pooled = Make.Result(Make.Series("api", hosts.SelectMany(samples => samples))).Total;
        Assert.Equal(
            (pooled.Count, pooled.P50Ms, pooled.P95Ms, pooled.P999Ms, pooled.MaxMs),
            (merged.Count, merged.P50Ms, merged.P95Ms, merged.P999Ms, merged.MaxMs)
        );
    }

    [Fact]
    public void Shards_that_did_not_overlap_warn_and_get_no_credit_for_the_whole_rate()
    {
        var merged = Shards.Merge([
            .. new[] { 0, 10 }.Select(second =>
                Make.Result(
                    Make.Run(Make.Steady("api", 5)) with
                    {
                        StartedAt = DateTimeOffset.UnixEpoch.AddSeconds(second),
                    }
                )
            ),
        ]);

        Assert.Equal(100, merged.Total.Rps);
        Assert.Contains("did not all overlap", Assert.Single(merged.Warnings));
    }

    [Fact]
    public void Shards_of_different_plans_are_refused() =>
        Assert.Contains(
            "different plans",
            Make.Refusal(() =>
                Shards.Merge([
                    .. new[] { "a", "b" }.Select(print =>
                        Make.Result(Make.Run(Make.Steady("api", 5)) with { Workload = new(print, print, print) })
                    ),
                ])
            )
        );

    [Fact]
    public void Weights_become_loads_that_add_up()
    {
        var plan = Make.Plan(
            "{ BaseUri: 'http://h', Users: 10, Iterations: 100, Scenarios: [{ Name: a, Steps: { Path: a } }, { Name: b, Steps: { Path: b } }, { Name: c, Steps: { Path: c } }] }"
        );

        var loads = plan
            .Scenarios.Select(scenario =>
                PlanSplitter
                    .Split(plan, new() { [scenario.Name] = ExecutionSegment.Whole }, ExecutionSegment.Whole)
                    .Scenarios[0]
                    .Load
            )
            .ToList();

        Assert.Equal((10, 100), (loads.Sum(load => load.Peak), loads.Sum(load => load.Iterations)));
    }
}
