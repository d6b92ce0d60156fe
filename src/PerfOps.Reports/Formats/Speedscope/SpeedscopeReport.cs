using System.Text.Json;
using PerfOps.Reports.Formats.Json;
using PerfOps.Reports.Model;

namespace PerfOps.Reports.Formats.Speedscope;

/// <summary>
/// The profile of each series, and of its baseline, in milliseconds a request, for the viewer speedscope.
/// </summary>
internal sealed class SpeedscopeReport : TextReportFormat
{
    public override string Name => "Speedscope";

    public override IReadOnlyList<string> Extensions => [".speedscope.json"];

    public override string Render(Report report)
    {
        var profiles = (
            from result in report.WorstFirst
            from work in WorkTables.WorstFirst(result)
            let name = report.Results.Count > 1 ? $"{result.Name}: {work.Series}" : work.Series
            from side in new[]
            {
                (Name: name, work.Stacks),
                (Name: $"{name} (baseline)", Stacks: result.Data.BaselineStacks?.GetValueOrDefault(work.Series)),
            }
            where side.Stacks is not null
            select (side.Name, Stacks: side.Stacks.ToList())
        ).ToList();
        var frames = profiles
            .SelectMany(profile => profile.Stacks)
            .SelectMany(stack => stack.Key.Split(';'))
            .Distinct()
            .Index()
            .ToDictionary(frame => frame.Item, frame => frame.Index);
        var file = new Dictionary<string, object>
        {
            ["$schema"] = "https://www.speedscope.app/file-format-schema.json",
            ["name"] = report.Worst.Name,
            ["exporter"] = "PerfOps",
            ["shared"] = new { frames = frames.Keys.Select(name => new { name }) },
            ["profiles"] = profiles.Select(profile => new
            {
                type = "sampled",
                name = profile.Name,
                unit = "milliseconds",
                startValue = 0,
                endValue = profile.Stacks.Sum(stack => stack.Value),
                samples = profile.Stacks.Select(stack => stack.Key.Split(';').Select(frame => frames[frame])),
                weights = profile.Stacks.Select(stack => stack.Value),
            }),
        };
        return JsonReport.LogSafe(JsonSerializer.Serialize(file)) + "\n";
    }
}
