using PerfOps.Formats.Importing;
using PerfOps.Results;

namespace PerfOps.Formats.Results.Quactuary;

/// <summary>
/// quactuary's baselines.json: for each test a list of timings, each a run with a machine of its own.
/// </summary>
internal sealed class QuactuaryFormat : IResultFormat
{
    public string Description => "quactuary";

    public bool Recognises(ResultSource source) =>
        source
            .Json.AsEntries()
            .Any(test => test.Value.AsItems() is [var first, ..] && first.Get("raw_time") is not null);

    public void Read(ResultSource source, ResultDraft result)
    {
        var entries =
            from test in source.Json.AsEntries()
            from entry in test.Value.AsItems()
            let time = ResultDraft.Time(entry.Get("timestamp").AsText())
            orderby time
            select (test.Key, entry, time);
        var nameOf = SampleSizes.Namer(entries.Select(one => (one.Key, one.entry.Get(SampleSizes.Parameter).AsText())));
        var machines = new HashSet<string?>();
        foreach (var (index, (name, entry, time)) in entries.Index())
        {
            var key = $"entry {index}";
            var size = entry.Get(SampleSizes.Parameter).AsText();
            var series = result.Series(nameOf(name, size), key);
            var hardware = entry.Get("hardware_profile");
            series.Parameters = DataNodeExtensions.Parameters([(SampleSizes.Parameter, size)]);
            series.Sample(
                entry.Get("raw_time").AsNumber() ?? throw entry.At.Error("the entry has no number for raw_time."),
                SampleUnit.Seconds,
                entry.At
            );
            if (entry.Get("normalized_time").AsNumber() is { } normalised)
            {
                series.Own("normalized_time", normalised, SampleUnit.Seconds, entry.At);
            }

            // Its score is on a scale of its own, so it does not become ours.
            result.Run(key).StartedAt = time;
            result.Run(key).Environment = new RunEnvironment(
                null,
                hardware.Get("platform_system").AsText(),
                hardware.Get("platform_machine").AsText(),
                hardware.Get("cpu_model").AsText() is not "Unknown" and var model ? model : null,
                hardware.Get("cpu_count").AsCores()
            );
            machines.Add(hardware.Get("profile_hash").AsText());
        }

        if (machines.Count > 1)
        {
            result.Warn(
                $"Its timings come from {machines.Count} kinds of machine, and are pooled as they were measured."
            );
        }
    }
}
