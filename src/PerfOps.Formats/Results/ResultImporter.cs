using PerfOps.Formats.AccessLogs;
using PerfOps.Formats.AccessLogs.Layouts;
using PerfOps.Formats.Importing;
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
using PerfOps.Formats.Results.PerfOpsReport;
using PerfOps.Formats.Results.Pytest;
using PerfOps.Formats.Results.Quactuary;
using PerfOps.Formats.Results.Samples;
using PerfOps.Formats.Results.Wrk;
using PerfOps.Results;
using PerfOps.Storage;

namespace PerfOps.Formats.Results;

/// <summary>Opens a result or a baseline, and recognises its format from its content.</summary>
internal static class ResultImporter
{
    // These look only at the start of the file, which may be far too large to hold.
    private static readonly IResultFormat[] Logs =
    [
        new K6LogFormat(),
        new K6CsvFormat(),
        new GatlingLogFormat(),
        new CriterionMessagesFormat(),
        new BenchmarkDotNetLogFormat(),
        new JMeterXmlFormat(),
        new JMeterCsvFormat(),
    ];

    private static readonly IResultFormat[] Documents =
    [
        new K6SummaryFormat(),
        new NBomberCsvFormat(),
        new NBomberHtmlFormat(),
        new LocustHistoryFormat(),
        new LocustStatsFormat(),
        new GatlingStatsFormat(),
        new ArtilleryFormat(),
        new JMeterStatisticsFormat(),
        new BenchmarkDotNetFormat(),
        new PytestBenchmarkFormat(),
        new GoogleBenchmarkFormat(),
        new JmhFormat(),
        new HyperfineFormat(),
        new BudgetExperimentFormat(),
        new DiskAnnOutputFormat(),
        new DiskAnnOutcomesFormat(),
        new O1jsFormat(),
        new QuactuaryFormat(),
        new SamplesFormat(),
        new CriterionJsonFormat(),
        new CriterionCsvFormat(),
        new BenchmarkDotNetMeasurementsFormat(),
        new BenchmarkDotNetCsvFormat(),
        new JMeterTableFormat(),

        // These search the whole text, in which any other output may surround theirs.
        new NBomberMarkdownFormat(),
        new BenchmarkDotNetMarkdownFormat(),
        new WrkFormat(),
        new GoBenchFormat(),
        new CriterionTextFormat(),
    ];

    /// <param name="warn">Told what a foreign file's result warns of too.</param>
    public static PerfResult Read(string path, Action<string>? warn = null) => TextFile.Guard(path, () =>
        {
            var name = Path.GetFileName(path);
            var result = new ResultDraft(
                Path.GetFileNameWithoutExtension(
                    name.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? name[..^3] : name
                ),
                name
            );
            if (GatlingBinaryLog.TryRead(path, result))
            {
                return Announce(result.Build(), warn);
            }

            var source = new ResultSource(path, result.Warn);
            var format = Array.Find(Logs, log => log.Recognises(source));
            // A log of JSON lines is no JSON document, so it is looked for before anything parses the file as one.
            if (format is null && LogLayouts.Recognise(source.Head) is not null)
            {
                return Announce(LogResultReader.Read(new AccessLog([path], format: null)), warn);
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
        });

    private static PerfResult Announce(PerfResult built, Action<string>? warn)
    {
        built.Warnings.ToList().ForEach(warn ?? (_ => { }));
        return built;
    }

    private static IResultFormat Recognise(ResultSource source)
    {
        return Array.Find(Documents, format => format.Recognises(source))
            ?? throw new PerfOpsException(
                $"{source.FileName} is not a result that PerfOps reads. It reads its own files, and those of "
                    + $"{string.Join(", ", Logs.Concat(Documents).Select(known => known.Description).Distinct())}."
            );
    }
}
