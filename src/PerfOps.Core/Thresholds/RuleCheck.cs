using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Thresholds;

/// <summary>Holds one series against one rule, and words the outcome.</summary>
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

    public CheckRow NoData(string series, string reason) =>
        new(series, rule.Text, CheckVerdict.NoData, reason, metric: Metric.Name, advisory: advisory);

    private CheckRow JudgePooled(SeriesSummary series)
    {
        if (series.Value(Metric) is not { } actual)
        {
            return NoData(series.Name, $"no data for {Metric.Name}: {WhyNoData(series)}");
        }

        var answer = Metric.IsOfRun ? AnswerMetrics.Worst(series, Metric.Name, Metric.Direction) : null;
        var measured = NumberFormat.WithUnit(actual, Metric.Unit);
        var holds = rule.Holds(actual);
        var isUncertain = false;
        if (answer is { Value: null })
        {
            // All that is known is that it lies above this figure, so the rule must hold for anything above it.
            holds = rule.Holds(actual + (Math.Abs(actual) * 1e-9)) && rule.Holds(double.MaxValue);
            measured = $"more than {measured}";
        }
        else if (Metric.IsEstimate && answer is { Low: { } low, High: { } high })
        {
            // A breach that the interval does not bear out only warns.
            isUncertain = !holds && (rule.Holds(low) || rule.Holds(high));
            measured += $" ({NumberFormat.Number(low)} to {NumberFormat.Number(high)})";
        }
        else if (holds && WithFailures(series) is { } slower && !rule.Holds(slower))
        {
            actual = slower;
            holds = false;
            measured = $"{NumberFormat.WithUnit(slower, Metric.Unit)}, counting the requests that failed after so long";
        }

        var subject = Metric.Name == MetricCatalog.Errors.Name ? "the error rate" : Metric.Name;
        var limit = NumberFormat.WithUnit(rule.Limit, Metric.Unit);
        var reason = $"{subject} is {measured}, {(holds ? "and" : "but")} must be {rule.Operator} {limit}.";
        var verdict = holds ? CheckVerdict.Pass : CheckVerdict.Fail;
        return new CheckRow(
            series.Name,
            rule.Text,
            verdict,
            reason,
            actual,
            Metric.Unit,
            Metric.Name,
            advisory || isUncertain,
            rule.AllowedErrorPercent
        );
    }

    // Latency covers successes, so a request that hangs until its timeout would otherwise help a limit on it to hold.
    private double? WithFailures(SeriesSummary series)
    {
        if (
            Metric.Source != DistributionNames.Latency
            || rule.Operator is not ("<" or "<=")
            || series.Distribution(DistributionNames.Latency) is not { } succeeded
            || series.Distribution(DistributionNames.Failed) is not { } failed
        )
        {
            return null;
        }

        return Statistic.Split(Metric.Name)?.Statistic.Read(Distribution.Merge([succeeded, failed])) / 1e6;
    }

    private string WhyNoData(SeriesSummary series) =>
        series.Counts switch
        {
            null => "the source does not state it.",
            { Outcomes: 0 } => "no request ended.",
            { Ok: 0 } => "no request succeeded.",
            _ when Metric.IsOfRun => "this run did not measure it.",
            _ when MetricCatalog.Find(Metric.Name) is null => "nothing reported it. "
                + Suggestion.For(
                    Metric.Name,
                    CustomMetrics.Names(SeriesSummary.Total(series.Runs)).Concat(MetricCatalog.CommonNames)
                ),
            _ => "it has no samples.",
        };
}
