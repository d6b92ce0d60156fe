using PerfOps.Formats.Importing;
using PerfOps.Parsing;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Formats.Results.NBomber;

/// <summary>
/// NBomber's CSV report: a row for each step, and one of "global information" for each scenario as a whole.
/// </summary>
internal sealed class NBomberCsvFormat : IResultFormat
{
    private const string Whole = "global information";

    private static readonly string[] Names = ["scenario", "step_name", "request_count", "test_suite", "test_name"];
    private static readonly string[] Statistics =
    [
        "min",
        "mean",
        "max",
        "50_percent",
        "75_percent",
        "95_percent",
        "99_percent",
    ];

    public string Description => "NBomber";

    public bool Recognises(ResultSource source) => source.Json is null && CsvTable.HasHeader(source.Head, 4, Names);

    public void Read(ResultSource source, ResultDraft result)
    {
        var rows = SummaryRow.ReadAll(source, Names);
        if (
            rows.GroupBy(row => (row.Required("scenario"), row.Required("step_name")))
                .FirstOrDefault(same => same.Count() > 1) is
            { } repeated
        )
        {
            throw repeated.Last().At.Error("this step appears twice. Keep each report in a file of its own.");
        }

        var totals = new List<SummaryStatistics>();
        foreach (var scenario in rows.GroupBy(row => row.Required("scenario")))
        {
            var isWhole = scenario.ToLookup(row =>
                row.Required("step_name").Equals(Whole, StringComparison.OrdinalIgnoreCase)
            );
            var whole = isWhole[true].Select(Figures).FirstOrDefault();
            var steps = isWhole[false].Select(row => (Name: row.Required("step_name"), Figures: Figures(row))).ToList();
            totals.AddRange(whole is null ? steps.Select(step => step.Figures) : [whole]);
            AddScenario(result, scenario.Key, whole, steps);
        }

        result.Run().StatedTotal = Sum(totals).Values;
        result.Run().Seconds = rows.Max(row => Durations.Parse(row.Text("duration") ?? "")?.TotalSeconds);
        result.Name = rows.FirstOrDefault()?.Text("test_name") is { } name and not "nbomber_default_test_name"
            ? name
            : result.Name;
    }

    private static void AddScenario(
        ResultDraft result,
        string name,
        SummaryStatistics? whole,
        List<(string Name, SummaryStatistics Figures)> steps
    )
    {
        // An iteration can fail outside its steps. Then the whole is a series too, so that no rule on errors misses it.
        var isSeries =
            whole is not null && (steps.Count == 0 || whole["failed"] > steps.Sum(step => step.Figures["failed"]));
        foreach (var step in steps)
        {
            step.Figures.WriteTo(result.Series(steps.Count == 1 && !isSeries ? name : $"{name}/{step.Name}"));
        }

        if (isSeries)
        {
            whole!.WriteTo(result.Series(name));
        }
        else if (whole is not null && steps.Count > 1)
        {
            result.Run().Journeys.Add(new SeriesData { Name = name, Stated = whole.Values });
        }
    }

    private static SummaryStatistics Sum(List<SummaryStatistics> parts)
    {
        if (parts is [var only])
        {
            return only;
        }

        var sum = new SummaryStatistics();
        var metrics = parts.SelectMany(part => part.Values.Keys).Distinct();
        foreach (var metric in metrics.Where(name => MetricCatalog.Get(name).IsAdditive))
        {
            sum[metric] = parts.Sum(part => part[metric]);
        }

        return sum;
    }

    // Version 6 puts ok_ and fail_ before the names. Before that, the figures were those of the successes.
    private static SummaryStatistics Figures(SummaryRow row)
    {
        IEnumerable<(string, double?)> Latency(params string[] prefixes) =>
            Statistics.Select(name =>
                (name.Contains('_') ? "p" + name[..2] : name, row.Amount([.. prefixes.Select(prefix => prefix + name)]))
            );

        var figures = new SummaryStatistics();
        figures.SetCounts(row.Amount("request_count"), row.Amount("failed"), rate: null);
        figures["rps"] = row.Amount("ok_rps", "rps");
        figures["failed_rps"] = row.Amount("fail_rps");
        if (figures["ok"] != 0)
        {
            figures.SetLatency(Latency("ok_", ""));
        }

        if (figures["failed"] > 0)
        {
            figures.SetLatency(Latency("fail_"), ofFailures: true);
        }

        // The sizes are zero when the scenario reported none.
        foreach (var name in Statistics[..3].Where(_ => row.Amount("data_transfer_max_kb") > 0))
        {
            figures[$"size_{name}"] = row.Amount($"data_transfer_{name}_kb") * 1024;
        }

        return figures;
    }
}
