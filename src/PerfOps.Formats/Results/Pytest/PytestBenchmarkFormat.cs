using PerfOps.Formats.Importing;
using PerfOps.Parsing;
using PerfOps.Results;

namespace PerfOps.Formats.Results.Pytest;

/// <summary>pytest-benchmark's JSON. Its rounds share one process, so they are the samples of one run.</summary>
internal sealed class PytestBenchmarkFormat : IResultFormat
{
    private static readonly (string Key, string Metric)[] Statistics =
    [
        ("min", "min"),
        ("q1", "p25"),
        ("median", "p50"),
        ("q3", "p75"),
        ("mean", "mean"),
        ("max", "max"),
    ];

    public string Description => "pytest-benchmark";

    public bool Recognises(ResultSource source) =>
        source.Json.Get("benchmarks") is ListNode list
        && (source.Json.Get("machine_info") is not null || list.Items.Any(item => item.Get("stats") is not null));

    public void Read(ResultSource source, ResultDraft result)
    {
        var machine = source.Json.Get("machine_info");
        var commit = source.Json.Get("commit_info");
        result.StartedAt = ResultDraft.Time(source.Json.Get("datetime").AsText());
        result.Environment = new RunEnvironment(
            machine.Get("node").AsText(),
            machine.Get("system").AsText(),
            machine.Get("machine").AsText(),
            (machine.Get("cpu", "brand_raw") ?? machine.Get("cpu", "brand")).AsText(),
            machine.Get("cpu", "count").AsCores(),
            Commit: commit.Get("id").AsText() is not "unversioned" and var id ? id : null,
            Branch: commit.Get("branch").AsText()
        );
        var benchmarks = source.Json.Get("benchmarks").AsItems();
        var names = DataNodeExtensions.Distinct(
            benchmarks,
            one => one.Get("fullname").AsText() ?? one.RequiredText("name"),
            _ => ""
        );
        foreach (var (benchmark, name) in benchmarks.Zip(names))
        {
            var series = result.Series(name);
            var stats = benchmark.Get("stats") ?? throw benchmark.At.Error("the benchmark has no stats.");
            series.Parameters = DataNodeExtensions.Parameters(
                benchmark.Get("params").AsPairs().Append(("group", benchmark.Get("group").AsText()))
            );
            if (stats.Get("rounds").AsAmount() == 0)
            {
                series.Fail("It gave no result");
                continue;
            }

            series.State("count", stats.Get("rounds").AsAmount());
            foreach (var (key, metric) in Statistics)
            {
                series.State(metric, stats.Get(key).AsAmount() * 1000);
            }

            // Samples that were trimmed are not those that the figures describe.
            var samples = stats.Get("data").AsItems();
            if (samples.Count == stats.Get("rounds").AsAmount())
            {
                foreach (var sample in samples)
                {
                    series.Sample(sample.RequiredNumber(), SampleUnit.Seconds, sample.At);
                }
            }

            var extras = benchmark.Get("extra_info").AsEntries();
            foreach (var extra in extras.Where(entry => entry.Value is ScalarNode { Kind: ScalarKind.Number }))
            {
                series.Own(extra.Key, extra.Value.RequiredNumber(), SampleUnit.Plain, extra.At, isStated: true);
            }
        }
    }
}
