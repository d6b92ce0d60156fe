using PerfOps.Engine.Steps;

namespace PerfOps.Tests.Results;

public class SampleTests
{
    [Fact]
    public void A_series_keeps_the_first_failures_of_each_cause_and_its_slowest_requests()
    {
        var samples = Run(seed: 0).Samples;

        Assert.Equal(
            [10, 30, 50, 20, 40, 60],
            samples.Take(6).Select(row => (row.At - DateTimeOffset.UnixEpoch).TotalSeconds * 10)
        );
        Assert.Equal(["A", "A", "A", "B", "B", "B"], samples.Take(6).Select(row => row.Failure));
        Assert.Equal([99, 99, 99, 99, 99], samples.Skip(6).Select(row => row.DurationMs));
    }

    [Fact]
    public void Merged_hosts_and_repeats_keep_as_few_samples_as_one_run_and_the_slowest_of_all()
    {
        List<Run> runs = [.. Enumerable.Range(0, 4).Select(seed => Run(seed).Data.Runs[0])];

        var hosts = RunMerger.Merge([.. runs.Select(run => (new HostTotals("a"), run))]);

        Assert.Equal(11, hosts.Series[0].Samples.Count);
        Assert.All([Make.Result(hosts), Make.Result([.. runs])], result =>
            Assert.Equal((11, 102), (result.Samples.Count, result.Samples.Max(row => row.DurationMs)))
        );
    }

    [Fact]
    public void A_saved_result_has_its_samples_and_a_baseline_has_none()
    {
        var result = Run(seed: 0);

        Assert.Equal(
            result.Samples.Select(row => (row.At, row.Failure)),
            ResultFile.Read(ResultFile.Write(result), "").Samples.Select(row => (row.At, row.Failure))
        );
        Assert.Empty(ResultFile.Read(ResultFile.WriteBaseline(result), "").Samples);
    }

    private static PerfResult Run(int seed)
    {
        var load = new SimulatedLoad();
        var step = load.Step("api", async (iteration, stop) =>
        {
            var index = iteration.Number - 1;
            await Task.Delay(TimeSpan.FromMilliseconds((index % 100) + seed), load.Clock, stop);
            return new StepOutcome(index > 0 && index % 10 == 0 ? new StepFailure(index % 20 == 0 ? "B" : "A") : null);
        });
        return load.Run(SimulatedLoad.Rate(10, 100), new CompiledScenario("api", 1, [step]));
    }
}
