using PerfOps.Formats.Importing;
using PerfOps.Results;
using PerfOps.Storage;

namespace PerfOps.Formats;

/// <summary>Opens a result or a baseline, and recognises its format from its content.</summary>
internal static class ResultImporter
{
    // These look only at the start of the file, which may be far too large to hold.
    private static readonly IResultFormat[] Logs = [new K6.LogFormat(), new JMeter.XmlFormat(), new JMeter.CsvFormat()];

    private static readonly IResultFormat[] Documents =
    [
        new K6.SummaryFormat(),
        new NBomber.CsvFormat(),
        new Locust.StatsFormat(),
        new BenchmarkDotNet.ReportFormat(),
        new Pytest.BenchmarkFormat(),
        new GoogleBenchmark.JsonFormat(),
        new Jmh.JsonFormat(),
        new Hyperfine.JsonFormat(),
        new BudgetExperiment.BaselineFormat(),
        new DiskAnn.OutputFormat(),
        new DiskAnn.OutcomesFormat(),
        new O1js.RegressionFormat(),
        new Quactuary.HistoryFormat(),
        new Samples.SamplesFormat(),
        new Go.TextFormat(),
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
            var source = new ResultSource(path, result.Warn);
            var format = Array.Find(Logs, log => log.Recognises(source));
            if (format is null && source.Map?["formatVersion"] is not null)
            {
                return ResultFile.Read(source.Text, name);
            }

            (format ?? Recognise(source)).Read(source, result);
            var built = result.Build();
            built.Warnings.ToList().ForEach(warn ?? (_ => { }));
            return built;
        });

    private static IResultFormat Recognise(ResultSource source) =>
        source.Map?["reportVersion"] is not null
            ? throw new PerfOpsException(
                $"{source.FileName} is a report, which holds no histograms. Save results with Export-PerfResult."
            )
            : Array.Find(Documents, format => format.Recognises(source))
                ?? throw new PerfOpsException(
                    $"{source.FileName} is not a result that PerfOps reads. It reads its own files, and those of "
                        + $"{string.Join(", ", Logs.Concat(Documents).Select(known => known.Description).Distinct())}."
                );
}
