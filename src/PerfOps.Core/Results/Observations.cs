namespace PerfOps.Results;

/// <summary>Values that a source reports under a name of its own.</summary>
/// <param name="IsStated">True for a ready-made figure, which has no percentiles or extremes.</param>
/// <param name="IsExact">True when any change from the baseline is a regression.</param>
internal sealed record CustomMetric(
    string Unit,
    MetricDirection Direction,
    Distribution Values,
    bool? IsStated = null,
    bool? IsExact = null
);

/// <summary>A metric of a whole run, such as one that was watched on the target.</summary>
/// <param name="Points">A bounded number of means, on the run's own clock.</param>
internal sealed record Resource(
    string Name,
    string Unit,
    Distribution Values,
    IReadOnlyList<ResourcePoint> Points,
    MetricDirection? Direction = null
);

internal sealed record ResourcePoint(double Seconds, double Value);

/// <summary>What a stress, spike, soak or capacity test was run to find out.</summary>
/// <param name="Value">Null when it was not reached. It is then above <paramref name="Low"/>.</param>
internal sealed record Answer(
    string Name,
    string Unit,
    string Text,
    double? Value = null,
    double? Low = null,
    double? High = null
);

/// <summary>One level that a search for capacity tried.</summary>
/// <param name="Objection">Why the level did not hold; null when it did.</param>
internal sealed record Trial(
    double Level,
    double? Rps = null,
    double? ErrorPercent = null,
    double? P50Ms = null,
    double? P95Ms = null,
    double? P99Ms = null,
    string? Objection = null
);
