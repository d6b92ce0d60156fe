using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Gates;

/// <summary>Holds one series against one rule, and words the outcome.</summary>
internal sealed class RuleCheck(Rule rule, bool advisory)
{
    private Metric Metric => rule.Metric;

    public CheckRow Judge(SeriesSummary series)
    {
        if (series.Value(Metric) is not { } actual)
        {
            return NoData(series.Name, $"no data for {Metric.Name}: {WhyNoData(series)}");
        }

        var answer = Metric.IsOfRun ? AnswerMetrics.Worst(series, Metric.Name, Metric.Direction) : null;
        var measured = Figures.WithUnit(actual, Metric.Unit);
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
            measured += $" ({Figures.Number(low)} to {Figures.Number(high)})";
        }

        var subject = Metric.Name == MetricCatalog.Errors.Name ? "the error rate" : Metric.Name;
        var limit = Figures.WithUnit(rule.Limit, Metric.Unit);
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
            advisory || isUncertain
        );
    }

    public CheckRow NoData(string series, string reason) =>
        new(series, rule.Text, CheckVerdict.NoData, reason, metric: Metric.Name, advisory: advisory);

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
