namespace PerfOps.Formats.Results.PerfOpsReport;

/// <summary>
/// Reads the JSON report of Export-PerfReport, so that last night's report can be a baseline. A report has no
/// histograms and no single runs, so its figures are taken as stated, as those of another tool's summary are.
/// </summary>
internal static class JsonReportReader
{
    private const int NewestVersion = 1;

    private static readonly (string Key, string Metric)[] Columns =
    [
        ("count", "count"),
        ("ok", "ok"),
        ("failed", "failed"),
        ("dropped", "dropped"),
        ("errorPercent", "errors"),
        ("rps", "rps"),
        ("minMs", "min"),
        ("meanMs", "mean"),
        ("p50Ms", "p50"),
        ("p75Ms", "p75"),
        ("p90Ms", "p90"),
        ("p95Ms", "p95"),
        ("p99Ms", "p99"),
        ("p999Ms", "p99.9"),
        ("maxMs", "max"),
        ("bytesSent", "bytes_sent"),
        ("bytesReceived", "bytes_received"),
    ];

    public static bool Recognises(ResultSource source) =>
        (source.Json.ItemsAt() is [var first, ..] ? first : source.Json).Get("reportVersion") is not null;

    public static PerfResult Read(ResultSource source, ResultDraft draft, Action<string>? warn)
    {
        var report = OnlyReport(source);
        draft.Name = report.FilledAt("name") ?? draft.Name;
        draft.StartedAt = ResultDraft.Time(report.FilledAt("startedAt"));
        draft.Run().Seconds = report.AmountAt("durationSeconds");
        draft.Run().StatedTotal = Figures(report.Get("total")).Values;
        foreach (var row in report.ItemsAt("series"))
        {
            Figures(row).WriteTo(draft.Series(row.RequiredText("name")));
        }

        // A report holds no kinds, and a queue's connections must stay out of its total and of rules for every series.
        if (
            report.Get("messages") is MapNode
            && draft.Run().Series.TryGetValue(MessageCounts.ConnectSeries, out var connections)
        )
        {
            connections.Kind = SeriesKind.Connection;
            connections.IsSubset = true;
        }

        foreach (var row in report.ItemsAt("metrics"))
        {
            AddMetric(row, draft);
        }

        var firstRun = report.ItemsAt("runs") is [var run, ..] ? run : null;
        var workload = WorkloadOf(firstRun);
        draft.Environment = EnvironmentOf(firstRun);
        AddFindings(report, draft);
        if (workload is null && firstRun.FilledAt("load") is { } load)
        {
            draft.Warn($"Its load ({load}) cannot be checked against that of another result.");
        }

        var result = draft.Build();
        result.Warnings.ToList().ForEach(warn ?? (_ => { }));
        var stated = result.Data.Runs[0] with { Workload = workload, AbortReason = report.FilledAt("abortReason") };
        return new PerfResult(result.Data with { Runs = [stated] });
    }

    private static DataNode OnlyReport(ResultSource source)
    {
        var reports = source.Json is ListNode list ? list.Items : [source.Json!];
        if (reports.Count > 1)
        {
            throw new PerfOpsException(
                $"{source.FileName} is a report of {reports.Count} results. Export a report of the one that you need."
            );
        }

        if (reports[0].NumberAt("reportVersion") > NewestVersion)
        {
            throw new PerfOpsException($"{source.FileName} is a report of a newer PerfOps. Update PerfOps.");
        }

        if (reports[0].ItemsAt("series").Count == 0)
        {
            throw new PerfOpsException($"{source.FileName} is a report with no series in it.");
        }

        return reports[0];
    }

    private static SummaryStatistics Figures(DataNode? row)
    {
        var figures = new SummaryStatistics();
        foreach (var (key, metric) in Columns)
        {
            figures[MetricCatalog.Get(metric).Name] = row.AmountAt(key);
        }

        return figures;
    }

    // The figures of the whole run, such as the target's processor time, belong to no series and are left out.
    private static void AddMetric(DataNode row, ResultDraft draft)
    {
        if (!draft.Run().Series.TryGetValue(row.RequiredText("series"), out var series))
        {
            return;
        }

        var name = row.RequiredText("metric");
        var value = row.NumberAt("value") ?? throw row.At.Error("the metric has no value.");
        if (MetricCatalog.IsReserved(name) && MetricCatalog.Find(name) is { } builtIn)
        {
            series.State(builtIn.Name, value);
            return;
        }

        Enum.TryParse<MetricDirection>(row.FilledAt("direction"), ignoreCase: true, out var direction);
        series.Own(name, value, new SampleUnit(row.FilledAt("unit") ?? "", 1, direction), row.At, isStated: true);
    }

    private static void AddFindings(DataNode report, ResultDraft draft)
    {
        draft.Warn(
            "It is a report, whose figures have no histograms behind them, so a comparison cannot tell how noisy they "
                + "are. A file from Save-PerfBaseline can."
        );

        // A report of a failure must not pass for want of the rules that it failed.
        if (report.FilledAt("verdict") is "Fail" or "Warn")
        {
            draft.Checks.Add(
                new CheckRow(
                    SeriesSummary.TotalName,
                    "the report's verdict",
                    CheckVerdict.Fail,
                    new CheckReason.ToolCheck($"the report says: {report.FilledAt("summary")}"),
                    advisory: report.FilledAt("verdict") == "Warn"
                )
            );
        }
    }

    private static Workload? WorkloadOf(DataNode? run) =>
        run.FilledAt("planFingerprint") is { } plan && run.FilledAt("loadFingerprint") is { } load
            ? new Workload(plan, load, run.FilledAt("load") ?? "", run.FilledAt("target"))
            : null;

    private static RunEnvironment EnvironmentOf(DataNode? run) =>
        new(
            run.FilledAt("host"),
            run.FilledAt("operatingSystem"),
            run.FilledAt("architecture"),
            run.FilledAt("processor"),
            run.CoresAt("cores"),
            Commit: run.FilledAt("commit"),
            Branch: run.FilledAt("branch")
        );
}
