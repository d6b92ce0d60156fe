using System.Globalization;
using PerfOps.Documents;
using PerfOps.Results;

namespace PerfOps.Formats.BudgetExperiment;

/// <summary>BudgetExperiment's baseline.json: a few stated figures for each scenario, with no counts or samples.</summary>
internal sealed class BaselineFormat : IResultFormat
{
    private const double Largest = 1e12;

    private static readonly (string Key, string Metric, double Max)[] Columns =
    [
        ("p50Ms", "p50", Largest),
        ("p95Ms", "p95", Largest),
        ("p99Ms", "p99", Largest),
        ("throughputRps", "rps", Largest),
        ("errorPercent", "errors", 100),
    ];

    public string Description => "a baseline.json that lists scenarios with p50Ms, p95Ms and p99Ms";

    public bool Recognises(ResultSource source) =>
        source.Json is MapNode document
        && document["scenarios"] is ListNode list
        && (
            document["generatedAt"] is not null
            || list.Items.Any(item => item is MapNode map && Columns.Any(column => map[column.Key] is not null))
        );

    public PerfResult Read(ResultSource source)
    {
        var fields = new Field(source.Json!, "").OpenMap();
        var list = fields.Required("scenarios");
        var series = new OrderedDictionary<string, SeriesData>();
        foreach (var item in list.Items())
        {
            var one = ReadScenario(item);
            if (!series.TryAdd(one.Name, one))
            {
                throw item.Error($"the scenario '{one.Name}' appears twice. Keep one.");
            }
        }

        var run = new Run
        {
            StartedAt = ReadTime(fields["generatedAt"]),
            Environment = new RunEnvironment(Commit: fields["commitSha"]?.Text()),
            Series = series.Count > 0 ? [.. series.Values] : throw list.Error("the list is empty."),
            Timeline = [],
            Warnings = [],
        };
        return new PerfResult(source.Name, [run]);
    }

    private static SeriesData ReadScenario(Field item)
    {
        var fields = item.OpenMap();
        var stated = Columns
            .Where(column => fields[column.Key] is not null)
            .ToDictionary(column => column.Metric, column => fields.Required(column.Key).Number(0, column.Max));
        if (stated.Count == 0)
        {
            throw item.Error($"the scenario states none of {string.Join(", ", Columns.Select(column => column.Key))}.");
        }

        // When every request failed, the zeros in the latency columns are not latencies.
        if (stated.GetValueOrDefault("errors") == 100)
        {
            stated = stated.Where(pair => pair.Key is "rps" or "errors").ToDictionary();
        }

        return new SeriesData { Name = fields.Required("name").Text(), Stated = stated };
    }

    private static DateTimeOffset? ReadTime(Field? field) =>
        field is null ? null
        : DateTimeOffset.TryParse(
            field.Text(),
            CultureInfo.InvariantCulture,
            DateTimeStyles.AssumeUniversal,
            out var time
        )
            ? time
        : throw field.Error("expected a time such as 2026-03-23T23:06:30Z.");
}
