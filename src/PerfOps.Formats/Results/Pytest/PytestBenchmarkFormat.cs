namespace PerfOps.Formats.Results.Pytest;

/// <summary>pytest-benchmark's JSON. Its rounds share one process, so they are the samples of one run.</summary>
internal static class PytestBenchmarkFormat
{
    private static readonly (string Key, string Metric)[] Statistics =
    [
        ("min", "min"),
        ("q1", "p25"),
        ("median", "p50"),
        ("q3", "p75"),
        ("mean", "mean"),
        ("max", "max"),
        ("stddev", "stddev"),
    ];

    public static bool Recognises(ResultSource source) =>
        source.Json.Get("benchmarks") is ListNode list
        && (source.Json.Get("machine_info") is not null || list.Items.Any(item => item.Get("stats") is not null));

    public static void Read(ResultSource source, ResultDraft result)
    {
        var machine = source.Json.Get("machine_info");
        var commit = source.Json.Get("commit_info");
        result.StartedAt = ResultDraft.Time(source.Json.FilledAt("datetime"));
        result.Environment = new RunEnvironment(
            machine.FilledAt("node"),
            machine.FilledAt("system"),
            machine.FilledAt("machine"),
            (machine.Get("cpu", "brand_raw") ?? machine.Get("cpu", "brand")).FilledAt(),
            machine.CoresAt("cpu", "count"),
            Commit: commit.FilledAt("id") is not "unversioned" and var id ? id : null,
            Branch: commit.FilledAt("branch")
        );
        var benchmarks = source.Json.ItemsAt("benchmarks");
        foreach (var (benchmark, name) in benchmarks.Named(one => one.FilledAt("fullname") ?? one.RequiredText("name")))
        {
            var series = result.Series(name);
            var stats = benchmark.Get("stats") ?? throw benchmark.At.Error("the benchmark has no stats.");
            series.Parameters = SeriesParameters.Of(
                benchmark.PairsAt("params").Append(("group", benchmark.FilledAt("group")))
            );
            if (stats.AmountAt("rounds") == 0)
            {
                series.Fail("It gave no result");
                continue;
            }

            series.State("count", stats.AmountAt("rounds"));
            foreach (var (key, metric) in Statistics)
            {
                series.State(metric, stats.AmountAt(key) * 1000);
            }

            // Samples that were trimmed are not those that the figures describe.
            var samples = stats.ItemsAt("data");
            if (samples.Count == stats.AmountAt("rounds"))
            {
                foreach (var sample in samples)
                {
                    series.Sample(sample.RequiredNumber(), SampleUnit.Seconds, sample.At);
                }
            }

            var extras = benchmark.EntriesAt("extra_info");
            foreach (var extra in extras.Where(entry => entry.Value is ScalarNode { Kind: ScalarKind.Number }))
            {
                series.Own(extra.Key, extra.Value.RequiredNumber(), SampleUnit.Plain, extra.At, isStated: true);
            }
        }
    }
}
