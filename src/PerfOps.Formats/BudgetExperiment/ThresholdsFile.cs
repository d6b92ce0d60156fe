using PerfOps.Documents;
using PerfOps.Gates;

namespace PerfOps.Formats.BudgetExperiment;

/// <summary>BudgetExperiment's perf-thresholds.json. It overrides only what it states.</summary>
internal static class ThresholdsFile
{
    private const string Latency = "maxLatencyRegressionPercent";
    private const string Throughput = "maxThroughputRegressionPercent";
    private const string Errors = "maxErrorRateAbsolute";
    private const string Fails = "failOnRegression";

    public static Tolerance Read(DataNode document)
    {
        // A misspelt key would leave a default in force unnoticed, so it is refused.
        var fields = new Field(document, "").Map([Latency, Throughput, Errors, Fails, "note", "$schema"]);
        var defaults = new Tolerance();
        return new Tolerance
        {
            MaxRegressionPercent = fields[Latency]?.Number(0, 1e6) ?? defaults.MaxRegressionPercent,
            MaxThroughputRegressionPercent = fields[Throughput]?.Number(0, 100)
                ?? defaults.MaxThroughputRegressionPercent,
            MaxErrorPercent = fields[Errors]?.Number(0, 100),
            Advisory = fields[Fails]?.Boolean() == false,
        };
    }
}
