using PerfOps.Reports.Charts;
using PerfOps.Reports.Model;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Reports.Formats.Html;

/// <summary>One result on a page: its lead, then what bears that out, and then everything else.</summary>
internal sealed class ResultArticle(PerfResult result, Page page)
{
    private const int MaxFurtherLines = 5;
    private const int MaxCauses = 20;
    private const int MaxSamples = 40;

    private readonly List<Chart> distributions = [.. DistributionCharts.Of(result)];
    private readonly List<Chart> seriesTimelines = [.. SeriesTimelineCharts.Of(result)];

    /// <param name="addTrends">Adds the sections about earlier results.</param>
    public Markup Draw(IReadOnlyList<string> notes, Action<Page> addTrends)
    {
        page.Expect(distributions.Concat(seriesTimelines));
        page.AddList("Why", WorkTables.Why(result, MaxCauses));
        page.AddList("Notes", notes);
        page.AddList("Answers", [.. ResultSummaryText.Answers(result)]);
        AddEvidence();
        addTrends(page);
        AddDetails();
        return new Markup().Add($"{Header()}{Tiles.Of(result)}{page.Contents}{page.Body}");
    }

    private Markup Header() =>
        Page.Header(
            ResultSummaryText.Severity(result),
            ResultSummaryText.Headline(result),
            result.Name,
            [result.Headlines.Lead, .. result.Headlines.Further(MaxFurtherLines), .. Slowest()],
            ResultSummaryText.About(result),
            ResultSummaryText.Baseline(result) is { } baseline ? $"Against the baseline of {baseline}" : null
        );

    // With no finding to lead, the worst of several series is still what a reader looks for.
    private IEnumerable<string> Slowest() =>
        from series in result.WorstSeries().Take(result is { Findings: [], Trials: [], Summaries.Count: > 1 } ? 1 : 0)
        let row = new SeriesRow(series)
        where row.P95Ms is not null || row.ErrorPercent > 0
        select row.ErrorPercent > 0
            ? $"The most errors are in {row.Name}: {NumberFormat.Percent(row.ErrorPercent)}."
            : $"The slowest series is {row.Name}, with a p95 of {NumberFormat.Milliseconds(row.P95Ms)}.";

    private void AddEvidence()
    {
        page.AddTable(DetailTables.Commits(result));
        page.AddCharts(
            "Under rising load",
            LoadCharts.Of(result),
            "Where latency turns upwards and throughput levels off, the target is full."
        );
        page.AddTable(DetailTables.Trials(result));
        if (result.HasFailedOnErrors)
        {
            AddErrorsOverTime();
        }

        var hasBreach = result.Checks.Any(check => check.Severity != Verdict.Pass);
        var checksLead = hasBreach && result.Comparisons.All(row => row.Severity != Verdict.Fail);
        if (checksLead)
        {
            page.AddTable(Tables.Checks(result));
        }

        ChangeList.AddTo(page, result);
        if (!checksLead)
        {
            page.AddTable(Tables.Checks(result));
        }

        page.AddList("Warnings", ResultSummaryText.Warnings(result));
        page.AddTable(WorkTables.Work(result));
        WaterfallList.AddTo(page, result);
        page.AddTable(WorkTables.Methods(result));
        FlameGraph.AddTo(page, result);
        page.AddCharts(
            "Distributions",
            distributions,
            $"{WhichSeries(distributions)} On a violin, the dot is p50 and the ticks are p95 and p99."
        );
        if (!result.HasFailedOnErrors)
        {
            AddErrorsOverTime();
        }

        page.AddTable(DetailTables.Samples(result), MaxSamples);
    }

    private void AddErrorsOverTime()
    {
        page.AddTable(Tables.Errors(result), hint: result.DebugAdvice);
        page.AddCharts(
            "Timeline",
            TimelineCharts.Of(result),
            "Load counts iterations. A request belongs to the moment at which it ended."
        );
    }

    private void AddDetails()
    {
        var lacksTimelines = result is { Summaries.Count: > 1, Timeline.Count: > 1 } && seriesTimelines.Count == 0;
        page.AddTable(
            Tables.Series(result),
            hint: lacksTimelines ? "Only a load that PerfOps makes on one host keeps a timeline for each series." : null
        );
        page.AddCharts(
            "Timeline of each series",
            seriesTimelines,
            $"{WhichSeries(seriesTimelines)} Latency is that of the requests that succeeded."
        );
        page.AddTable(Tables.ErrorsBySeries(result));
        page.AddTable(DetailTables.OwnMetrics(result));
        page.AddTable(
            DetailTables.Phases(result),
            hint: "These are medians. DNS, Connect and TLS count only new connections."
        );
        page.AddTable(Tables.Responses(result));
        page.AddTable(Tables.Runs(result));
        page.AddTable(DetailTables.Hosts(result));
        page.Open("Test and environment");
        page.Body.Add($"<dl>");
        foreach (var (label, value) in ResultSummaryText.Load(result).Concat(ResultSummaryText.Environment(result)))
        {
            page.Body.Add($"<dt>{label}</dt><dd>{value}</dd>");
        }

        page.Body.Add($"</dl>");
        page.Close();
    }

    private string WhichSeries(List<Chart> charts)
    {
        var count = charts.Select(chart => chart.Series).OfType<string>().Distinct().Count();
        return count < result.Summaries.Count
            ? $"The worst {count} of {NumberFormat.Count(result.Summaries.Count)} series."
            : "The worst series first.";
    }
}
