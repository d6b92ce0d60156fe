namespace PerfOps.Results;

/// <summary>A metric of a whole run, such as one that was watched on the target.</summary>
/// <param name="Points">A bounded number of means, on the run's own clock.</param>
internal sealed record Resource(
    string Name,
    string Unit,
    Distribution Values,
    IReadOnlyList<ResourcePoint> Points,
    MetricDirection? Direction = null
);
