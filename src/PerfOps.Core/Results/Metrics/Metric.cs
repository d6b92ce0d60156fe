namespace PerfOps.Results;

/// <summary>A named figure that can be read off a series, gated and compared.</summary>
/// <param name="Measure">Computes the figure from measurements; null when they do not hold it.</param>
internal sealed record Metric(string Name, string Unit, Func<SeriesSummary, double?> Measure)
{
    public MetricDirection Direction { get; init; }

    /// <summary>Whether the figures of several series add up, so that a rule with no series means the total.</summary>
    public bool IsAdditive { get; init; }

    /// <summary>Whether it describes a whole run, and so belongs to the total and to no series.</summary>
    public bool IsOfRun { get; init; }

    /// <summary>Whether it describes single requests, so that a scenario's figure is that of its steps.</summary>
    public bool IsOfRequests { get; init; }

    /// <summary>Whether only some series have it, so that a rule with no series passes over the others.</summary>
    public bool IsSparse { get; init; }

    /// <summary>Whether its answer comes with a confidence interval.</summary>
    public bool IsEstimate { get; init; }

    /// <summary>Whether its source says that it must not change at all.</summary>
    public bool IsExact { get; init; }

    /// <summary>The histogram that it is read from, if any.</summary>
    public string? Source { get; init; }

    /// <summary>Finds the samples of a metric that a source names itself; null for a stated figure.</summary>
    public Func<SeriesSummary, Distribution?>? OwnSamples { get; init; }

    /// <summary>Whether a rule on this metric says how many errors are acceptable.</summary>
    public bool LimitsErrors { get; init; }

    /// <summary>The rank of a percentile metric, from 0 to 100.</summary>
    public double? Percentile { get; init; }

    /// <summary>Whether it is a standard deviation.</summary>
    public bool IsSpread => Name.EndsWith(Statistic.StandardDeviation.Name, StringComparison.Ordinal);
}
