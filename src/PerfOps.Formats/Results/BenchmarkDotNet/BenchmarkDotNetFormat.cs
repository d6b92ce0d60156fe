using PerfOps.Formats.Importing;
using PerfOps.Parsing;
using PerfOps.Results;

namespace PerfOps.Formats.Results.BenchmarkDotNet;

/// <summary>BenchmarkDotNet's JSON report, full or brief. Each launch is a run.</summary>
internal sealed class BenchmarkDotNetFormat : IResultFormat
{
    private static readonly string[] Statistics = ["Min", "Mean", "Median", "Max"];
    private static readonly string[] Generations = ["Gen0", "Gen1", "Gen2"];

    public string Description => "BenchmarkDotNet";

    public bool Recognises(ResultSource source) =>
        source.Json.Get("Benchmarks") is ListNode list
        && (source.Json.Get("HostEnvironmentInfo") ?? (list.Items is [var first, ..] ? first : null).Get("DisplayInfo"))
            is not null;

    public void Read(ResultSource source, ResultDraft result)
    {
        var host = source.Json.Get("HostEnvironmentInfo");
        result.Environment = new RunEnvironment(
            null,
            host.Get("OsVersion").AsText(),
            host.Get("Architecture").AsText(),
            host.Get("ProcessorName").AsText(),
            host.Get("LogicalCoreCount").AsCores()
        );
        var benchmarks = source.Json.Get("Benchmarks").AsItems();
        var names = DataNodeExtensions.Distinct(
            benchmarks,
            one => one.Get("FullName").AsText() ?? one.RequiredText("DisplayInfo"),
            Job
        );
        foreach (var (benchmark, name) in benchmarks.Zip(names))
        {
            var series = result.Series(name);
            series.Parameters = DataNodeExtensions.Parameters(
                DataNodeExtensions
                    .Pairs((benchmark.Get("Parameters").AsText() ?? "").Split('&'), '=')
                    .Append(("method", benchmark.Get("Method").AsText()))
            );
            if (benchmark.Get("Statistics") is MapNode statistics && statistics["N"].AsNumber() != 0)
            {
                AddTimes(benchmark, statistics, run => result.Series(name, run));
                AddMemory(series, benchmark.Get("Memory"));
            }
            else
            {
                series.Fail("It gave no result");
            }
        }
    }

    /// <summary>A job that has no name gets a random one, which is left out.</summary>
    public static string StableJobName(string job) =>
        job.StartsWith("Job-", StringComparison.Ordinal) && job.IndexOf('(') is > 0 and var settings
            ? job[settings..]
            : job;

    // From "Type.Method: Job(Settings) [Parameters]".
    private static string Job(DataNode benchmark) =>
        StableJobName((benchmark.Get("DisplayInfo").AsText() ?? "").Split(": ", 2)[^1].Split(" [")[0]);

    private static void AddTimes(DataNode benchmark, MapNode statistics, Func<int, SeriesDraft> inRun)
    {
        var launches = benchmark
            .Get("Measurements")
            .AsItems()
            .Where(one =>
                one.Get("IterationStage").AsText() == "Result" || one.Get("IterationMode").AsText() == "Result"
            )
            .GroupBy(one => one.Get("LaunchIndex").AsText())
            .ToList();
        if (launches.Count > 1)
        {
            foreach (var (run, one) in launches.SelectMany((launch, run) => launch.Select(one => (run, one))))
            {
                inRun(run)
                    .Sample(
                        one.Get("Nanoseconds").AsAmount() / one.Get("Operations").AsAmount()
                            ?? throw one.At.Error("the measurement has no time."),
                        SampleUnit.Nanoseconds,
                        one.At
                    );
            }

            return;
        }

        // The tool's own figures stand, though it interpolates its percentiles.
        var series = inRun(0);
        statistics
            .Get("OriginalValues")
            .AsItems()
            .ToList()
            .ForEach(value => series.Sample(value.RequiredNumber(), SampleUnit.Nanoseconds, value.At));
        series.State("count", statistics.Get("N").AsAmount());
        foreach (
            var (name, value) in Statistics
                .Select(name => (name, statistics.Get(name)))
                .Concat(statistics.Get("Percentiles").AsEntries().Select(entry => (entry.Key, (DataNode?)entry.Value)))
        )
        {
            if (MetricCatalog.Find(name) is { Source: DistributionNames.Latency } metric)
            {
                series.State(metric.Name, value.AsAmount() / 1e6);
            }
        }
    }

    private static void AddMemory(SeriesDraft series, DataNode? memory)
    {
        if (
            memory.Get("BytesAllocatedPerOperation").AsAmount() is not { } bytes
            || memory.Get("TotalOperations").AsAmount() is not (> 0 and var operations)
        )
        {
            return;
        }

        series.Own("allocated", bytes, SampleUnit.Bytes, memory!.At, isStated: true);
        foreach (var generation in Generations)
        {
            if (memory.Get(generation + "Collections").AsAmount() is { } collections)
            {
                series.Own(generation, 1000 * collections / operations, SampleUnit.Plain, memory.At, isStated: true);
            }
        }
    }
}
