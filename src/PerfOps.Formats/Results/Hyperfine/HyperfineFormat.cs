using PerfOps.Formats.Importing;
using PerfOps.Results;

namespace PerfOps.Formats.Results.Hyperfine;

/// <summary>hyperfine's JSON. Each time is a process of its own, and so a run.</summary>
internal sealed class HyperfineFormat : IResultFormat
{
    private static readonly string[] Statistics = ["min", "mean", "median", "max"];
    private static readonly string[] ProcessorTimes = ["user", "system"];

    public string Description => "hyperfine";

    public bool Recognises(ResultSource source) =>
        source.Json.Get("results").AsItems() is [var first, ..] && first.Get("command") is not null;

    public void Read(ResultSource source, ResultDraft result)
    {
        var commands = source.Json.Get("results").AsItems();
        foreach (
            var (command, name) in commands.Zip(
                DataNodeExtensions.Distinct(commands, one => one.RequiredText("command"), _ => "")
            )
        )
        {
            var times = command.Get("times").AsItems();
            var codes = command.Get("exit_codes").AsItems();
            var memory = command.Get("memory_usage_byte").AsItems();
            var first = result.Series(name);
            first.Parameters = DataNodeExtensions.Parameters(command.Get("parameters").AsPairs());
            foreach (var (run, time) in times.Index())
            {
                var series = result.Series(name, run);
                if (run < codes.Count && codes[run].AsNumber() != 0)
                {
                    series.Fail(codes[run].AsText() is { } code ? $"Exit code {code}" : "Killed by a signal");
                    continue;
                }

                series.Sample(time.RequiredNumber(), SampleUnit.Seconds, time.At);
                if (run < memory.Count)
                {
                    series.Own("memory", memory[run].RequiredNumber(), SampleUnit.Bytes, memory[run].At);
                }
            }

            foreach (var key in Statistics.Where(_ => times.Count == 0))
            {
                first.State(MetricCatalog.Get(key).Name, command.Get(key).AsAmount() * 1000);
            }

            foreach (var key in ProcessorTimes.Where(key => command.Get(key).AsNumber() is not null))
            {
                first.Own(
                    $"{key}_time",
                    command.Get(key)!.RequiredNumber(),
                    SampleUnit.Seconds,
                    command.At,
                    isStated: true
                );
            }
        }
    }
}
