namespace PerfOps.Formats.Results.Hyperfine;

/// <summary>hyperfine's JSON. Each time is a process of its own, and so a run.</summary>
internal static class HyperfineFormat
{
    private static readonly string[] Statistics = ["min", "mean", "median", "max", "stddev"];
    private static readonly string[] ProcessorTimes = ["user", "system"];

    public static bool Recognises(ResultSource source) =>
        source.Json.ItemsAt("results") is [var first, ..] && first.Get("command") is not null;

    public static void Read(ResultSource source, ResultDraft result)
    {
        foreach (var (command, name) in source.Json.ItemsAt("results").Named(one => one.RequiredText("command")))
        {
            var times = command.ItemsAt("times");
            var codes = command.ItemsAt("exit_codes");
            var memory = command.ItemsAt("memory_usage_byte");
            var first = result.Series(name);
            first.Parameters = SeriesParameters.Of(command.PairsAt("parameters"));
            foreach (var (run, time) in times.Index())
            {
                var series = result.Series(name, run);
                if (run < codes.Count && codes[run].NumberAt() != 0)
                {
                    series.Fail(codes[run].FilledAt() is { } code ? $"Exit code {code}" : "Killed by a signal");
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
                first.State(MetricCatalog.Get(key).Name, command.AmountAt(key) * 1000);
            }

            foreach (var key in ProcessorTimes)
            {
                if (command.NumberAt(key) is { } seconds)
                {
                    first.Own($"{key}_time", seconds, SampleUnit.Seconds, command.At, isStated: true);
                }
            }
        }
    }
}
