using System.Globalization;
using System.Text.Json.Nodes;
using PerfOps.Reports.Formats.Json;
using PerfOps.Reports.Model;
using PerfOps.Results;

namespace PerfOps.Reports.Formats.Compact;

/// <summary>The compact report as one line of JSON, which stays valid however much is left out.</summary>
internal sealed class CompactJsonReport : TextReportFormat
{
    public override string Name => "CompactJson";

    public override IReadOnlyList<string> Extensions => [".compact.json"];

    public override string Render(Report report)
    {
        var lines = AlertSummary.Of(report);
        var worst = report.Worst;
        var most = report.MaxBytes ?? AlertSummary.DefaultMaxBytes;
        var total = report.Results.Count == 1 ? worst.Total : null;
        var facts = FactsOf(report, most);
        string With(int count, bool isBare = false)
        {
            var json = new JsonObject
            {
                ["verdict"] = ResultSummaryText.Severity(worst).ToString(),
                ["status"] = worst.Status.ToString(),
                ["name"] = isBare ? null : AlertSummary.Title(report),
                ["total"] = isBare || total is null ? null : Totals(total),
                ["lines"] = new JsonArray([.. lines.Take(count).Select(line => Line(line, report.Results.Count > 1))]),
                ["omitted"] = lines.Count - count,
            };
            foreach (var (index, (name, value)) in facts.Where(fact => !isBare && fact.Value is not null).Index())
            {
                json.Insert(3 + index, name, value!.DeepClone());
            }

            return JsonReport.LogSafe(json.ToJsonString()) + "\n";
        }

        var text = SizeBudget.Fit(lines.Count, most, count => With(count));
        return text.Length <= most ? text : With(0, isBare: true);
    }

    // The sentences get a share of the room, so that a small budget still holds the figures.
    private static List<(string Name, JsonNode? Value)> FactsOf(Report report, int most)
    {
        var story = new AlertStory(report);
        var run = report.Worst.Data.Runs[0];
        return
        [
            ("trend", AlertSummary.Trends(report) is [var trend, ..] ? SizeBudget.Cut(trend, most / 8) : null),
            ("summary", SizeBudget.Cut(story.Text, Math.Min(most / 6, 1000))),
            ("recovered", story.HasRecovered ? true : null),
            ("failingSince", story.FailingSince?.UtcDateTime),
            ("time", report.Worst.StartedAt?.UtcDateTime),
            ("target", run.Workload?.Target),
            ("branch", run.Environment.Branch),
            ("commit", run.Environment.Commit),
            ("link", report.Link),
        ];
    }

    private static JsonObject Line(AlertLine line, bool namesResult)
    {
        var json = new JsonObject { ["kind"] = line.Kind, ["text"] = line.Text };
        if (namesResult)
        {
            json["result"] = line.Result.Name;
        }

        return json;
    }

    private static JsonObject Totals(SeriesRow total)
    {
        static double? Short(double? value) =>
            value is { } known
                ? double.Parse(known.ToString("G6", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
                : null;

        return new JsonObject
        {
            ["count"] = total.Count,
            ["ok"] = total.Ok,
            ["failed"] = total.Failed,
            ["errorPercent"] = Short(total.ErrorPercent),
            ["rps"] = Short(total.Rps),
            ["p50Ms"] = Short(total.P50Ms),
            ["p95Ms"] = Short(total.P95Ms),
            ["p99Ms"] = Short(total.P99Ms),
        };
    }
}
