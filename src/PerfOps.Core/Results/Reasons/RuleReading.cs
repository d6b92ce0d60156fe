using static PerfOps.Text.NumberFormat;

namespace PerfOps.Results;

/// <summary>A measured figure beside the limit that a rule sets for it.</summary>
internal sealed record RuleReading(Metric Metric, double Actual, string Operator, double Limit)
{
    /// <summary>Whether the true figure is known only to lie above this one.</summary>
    public bool IsLowerBound { get; init; }

    /// <summary>Whether it is a capacity whose limit was not found.</summary>
    public bool IsAtLeast { get; init; }

    /// <summary>The confidence interval of an estimate.</summary>
    public (double Low, double High)? Interval { get; init; }

    /// <summary>Whether it is a latency that includes the failed requests.</summary>
    public bool CountsFailures { get; init; }

    public string Describe(bool holds)
    {
        var subject = Metric.Name == MetricCatalog.Errors.Name ? "the error rate" : Metric.Name;
        var figure = WithUnit(Actual, Metric.Unit);
        var measured = this switch
        {
            { IsLowerBound: true } => $"more than {figure}",
            { IsAtLeast: true } => $"at least {figure}",
            { Interval: var (low, high) } => $"{figure} ({Number(low)} to {Number(high)})",
            { CountsFailures: true } => $"{figure}, counting the requests that failed after so long",
            _ => figure,
        };
        return $"{subject} is {measured}, {(holds ? "and" : "but")} must be {Operator} {WithUnit(Limit, Metric.Unit)}.";
    }
}
