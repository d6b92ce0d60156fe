using PerfOps.Formats.AccessLogs;
using PerfOps.Formats.AccessLogs.Layouts;
using PerfOps.Formats.Results.Artillery;
using PerfOps.Formats.Results.BenchmarkDotNet;
using PerfOps.Formats.Results.BudgetExperiment;
using PerfOps.Formats.Results.Criterion;
using PerfOps.Formats.Results.DiskAnn;
using PerfOps.Formats.Results.Gatling;
using PerfOps.Formats.Results.Go;
using PerfOps.Formats.Results.GoogleBenchmark;
using PerfOps.Formats.Results.Hyperfine;
using PerfOps.Formats.Results.JMeter;
using PerfOps.Formats.Results.Jmh;
using PerfOps.Formats.Results.K6;
using PerfOps.Formats.Results.Locust;
using PerfOps.Formats.Results.NBomber;
using PerfOps.Formats.Results.O1js;
using PerfOps.Formats.Results.Otlp;
using PerfOps.Formats.Results.PerfOpsLog;
using PerfOps.Formats.Results.PerfOpsReport;
using PerfOps.Formats.Results.Profiles;
using PerfOps.Formats.Results.Pytest;
using PerfOps.Formats.Results.Quactuary;
using PerfOps.Formats.Results.Samples;
using PerfOps.Formats.Results.Wrk;
using PerfOps.Storage;

namespace PerfOps.Formats.Results;

/// <summary>Opens a result or a baseline, and recognises its format from its content.</summary>
internal static class ResultImporter
{
    // These look only at the start of the file, which may be far too large to hold.
    private static readonly ResultFormat[] Logs =
    [
        new("-RequestLog", RequestLogFormat.Recognises, RequestLogFormat.Read),
        new("k6", K6LogFormat.Recognises, K6LogFormat.Read),
        new("k6", K6CsvFormat.Recognises, K6CsvFormat.Read),
        new("Gatling", GatlingLogFormat.Recognises, GatlingLogFormat.Read),
        new("criterion", CriterionMessagesFormat.Recognises, CriterionMessagesFormat.Read),
        new("BenchmarkDotNet", BenchmarkDotNetMarkdownFormat.RecognisesLog, BenchmarkDotNetMarkdownFormat.Read),
        new("OpenTelemetry", OtlpTracesFormat.Recognises, OtlpTracesFormat.Read),
        new("JMeter", JMeterXmlFormat.Recognises, JMeterXmlFormat.Read),
        new("JMeter", JMeterCsvFormat.Recognises, JMeterCsvFormat.Read),
    ];

    private static readonly ResultFormat[] Documents =
    [
        new("k6", K6SummaryFormat.Recognises, K6SummaryFormat.Read),
        new("NBomber", NBomberCsvFormat.Recognises, NBomberCsvFormat.Read),
        new("NBomber", NBomberHtmlFormat.Recognises, NBomberHtmlFormat.Read),
        new("Locust", LocustHistoryFormat.Recognises, LocustHistoryFormat.Read),
        new("Locust", LocustStatsFormat.Recognises, LocustStatsFormat.Read),
        new("Gatling", GatlingStatsFormat.Recognises, GatlingStatsFormat.Read),
        new("Artillery", ArtilleryFormat.Recognises, ArtilleryFormat.Read),
        new("JMeter", JMeterStatisticsFormat.Recognises, JMeterStatisticsFormat.Read),
        new("BenchmarkDotNet", BenchmarkDotNetFormat.Recognises, BenchmarkDotNetFormat.Read),
        new("pytest-benchmark", PytestBenchmarkFormat.Recognises, PytestBenchmarkFormat.Read),
        new("Google Benchmark", GoogleBenchmarkFormat.Recognises, GoogleBenchmarkFormat.Read),
        new("JMH", JmhFormat.Recognises, JmhFormat.Read),
        new("hyperfine", HyperfineFormat.Recognises, HyperfineFormat.Read),
        new("BudgetExperiment", BudgetExperimentFormat.Recognises, BudgetExperimentFormat.Read),
        new("DiskANN", DiskAnnOutputFormat.Recognises, DiskAnnOutputFormat.Read),
        new("DiskANN", DiskAnnOutcomesFormat.Recognises, DiskAnnOutcomesFormat.Read),
        new("o1js", O1jsFormat.Recognises, O1jsFormat.Read),
        new("quactuary", QuactuaryFormat.Recognises, QuactuaryFormat.Read),
        new(SamplesFormat.Description, SamplesFormat.Recognises, SamplesFormat.Read),
        new("criterion", CriterionJsonFormat.Recognises, CriterionJsonFormat.Read),
        new("criterion", CriterionCsvFormat.Recognises, CriterionCsvFormat.Read),
        new("BenchmarkDotNet", BenchmarkDotNetMeasurementsFormat.Recognises, BenchmarkDotNetMeasurementsFormat.Read),
        new("BenchmarkDotNet", BenchmarkDotNetCsvFormat.Recognises, BenchmarkDotNetCsvFormat.Read),
        new("JMeter", JMeterTableFormat.Recognises, JMeterTableFormat.Read),
        // These search the whole text, in which any other output may surround theirs.
        new("NBomber", NBomberMarkdownFormat.Recognises, NBomberMarkdownFormat.Read),
        new("BenchmarkDotNet", BenchmarkDotNetMarkdownFormat.Recognises, BenchmarkDotNetMarkdownFormat.Read),
        new("wrk", WrkFormat.Recognises, WrkFormat.Read),
        new("Go", GoBenchFormat.Recognises, GoBenchFormat.Read),
        new("criterion", CriterionTextFormat.Recognises, CriterionTextFormat.Read),
    ];

    /// <param name="warn">Told what a foreign file's result warns of too.</param>
    public static PerfResult Read(string path, Action<string>? warn = null) =>
        TextFile.Guard(
            path,
            () =>
            {
                var name = Path.GetFileName(path);
                var result = new ResultDraft(
                    Path.GetFileNameWithoutExtension(
                        name.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? name[..^3] : name
                    ),
                    name
                );
                if (GatlingBinaryLog.TryRead(path, result) || ProfileFormat.TryRead(path, result))
                {
                    return Announce(result.Build(), warn);
                }

                var source = new ResultSource(path, result.Warn);
                var format = Array.Find(Logs, log => log.Recognises(source));
                // A log of JSON lines is no JSON document, so it is looked for before anything parses the file as one.
                if (format is null && LogLayouts.Recognise(source.Head, FieldNames.Known) is not null)
                {
                    return Announce(LogResultReader.Read(new AccessLog([path], format: null)), warn);
                }

                if (format is null && source.Head.Split('\n', 3) is [['{', .., '}'], ['{', ..], ..])
                {
                    throw new PerfOpsException(
                        $"{name} holds JSON lines, but no request whose method, URL and status have names that PerfOps "
                            + "knows. Name its fields with -LogField."
                    );
                }

                if (format is null && JsonReportReader.Recognises(source))
                {
                    return JsonReportReader.Read(source, result, warn);
                }

                if (format is null && source.Map?["formatVersion"] is not null)
                {
                    return ResultFile.Read(source.Text, name);
                }

                (format ?? Recognise(source)).Read(source, result);
                return Announce(result.Build(), warn);
            }
        );

    private static PerfResult Announce(PerfResult built, Action<string>? warn)
    {
        built.Warnings.ToList().ForEach(warn ?? (_ => { }));
        return built;
    }

    private static ResultFormat Recognise(ResultSource source) =>
        Array.Find(Documents, format => format.Recognises(source))
        ?? throw new PerfOpsException(
            $"{source.FileName} is not a result that PerfOps reads. It reads its own files, and those of "
                + $"{string.Join(", ", Logs.Concat(Documents).Select(known => known.Description).Distinct())}"
                + ", and profiles."
        );
}
