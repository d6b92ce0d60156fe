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
            return JsonReport.LogSafe(json.ToJsonString()) + "\n";
        }

        var text = SizeBudget.Fit(lines.Count, most, count => With(count));
        return text.Length <= most ? text : With(0, isBare: true);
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
