using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Thresholds;

/// <summary>Holds one series against one rule.</summary>
internal sealed class RuleCheck(Rule rule, bool advisory)
{
    private Metric Metric => rule.Metric;

    public CheckRow Judge(SeriesSummary series)
    {
        // A limit on a count is meant for the plan's own runs, so a gate's extra runs must not add to it.
        var isCount = Metric.IsAdditive && Metric.Unit != Units.PerSecond;
        if (!isCount || series.Runs.All(run => run.IsExtra != true))
        {
            return JudgePooled(series);
        }

        return series
            .Runs.Where(run => run.IsExtra == true)
            .Select(series.Within)
            .Prepend(series.Within([.. series.Runs.Where(run => run.IsExtra != true)]))
            .Select(JudgePooled)
            .MaxBy(check => check.Severity)!;
    }

    public CheckRow NoData(string series, Reason reason) =>
        new(series, rule.Text, CheckVerdict.NoData, reason, advisory) { Metric = Metric.Name };

    private CheckRow JudgePooled(SeriesSummary series)
    {
        if (series.Value(Metric) is not { } actual)
        {
            return NoData(series.Name, new CheckReason.NoData(Metric, series));
        }

        var answer = Metric.IsOfRun ? AnswerMetrics.Worst(series, Metric.Name, Metric.Direction) : null;
        var reading = new RuleReading(Metric, actual, rule.Operator, rule.Limit);
        reading = reading with { IsAtLeast = answer?.IsAtLeast == true };
        var holds = rule.Holds(actual);
        var isUncertain = false;
        if (answer is { Value: null })
        {
            // All that is known is that it lies above this figure, so the rule must hold for anything above it.
            holds = rule.Holds(actual + (Math.Abs(actual) * 1e-9)) && rule.Holds(double.MaxValue);
            reading = reading with { IsLowerBound = true };
        }
        else if (Metric.IsEstimate && answer is { Low: { } low, High: { } high })
        {
            // A breach that the interval does not bear out only warns.
            isUncertain = !holds && (rule.Holds(low) || rule.Holds(high));
            reading = reading with { Interval = (low, high) };
        }
        else if (holds && WithFailures(series) is { } slower && !rule.Holds(slower))
        {
            holds = false;
            reading = reading with { Actual = slower, CountsFailures = true };
        }

        var verdict = holds ? CheckVerdict.Pass : CheckVerdict.Fail;
        Reason reason = holds ? new CheckReason.RuleHeld(reading) : new CheckReason.RuleBreached(reading);
        return new CheckRow(series.Name, rule.Text, verdict, reason, advisory || isUncertain)
        {
            Actual = reading.Actual,
            Limit = rule.Limit,
            Unit = Metric.Unit,
            Metric = Metric.Name,
            AllowedErrorPercent = rule.AllowedErrorPercent,
        };
    }

    // Latency covers successes, so a request that hangs until its timeout would otherwise help a limit on it to hold.
    private double? WithFailures(SeriesSummary series)
    {
        if (
            !rule.CapsLatency
            || series.Distribution(DistributionNames.Latency) is not { } succeeded
            || series.Distribution(DistributionNames.Failed) is not { } failed
        )
        {
            return null;
        }

        return Statistic.Split(Metric.Name)?.Statistic.Read(Distribution.Merge([succeeded, failed])) / 1e6;
    }
}
