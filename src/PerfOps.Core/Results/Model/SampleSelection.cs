namespace PerfOps.Results;

/// <summary>
/// Chooses the requests that a series keeps, so that any number of runs and hosts give as few as one does.
/// </summary>
internal static class SampleSelection
{
    public const int FailuresPerCause = 3;
    public const int Slowest = 5;

    private const int MaxCauses = 50;

    /// <summary>The first failures of each cause in their order, and then the slowest requests.</summary>
    public static List<RequestSample> Of(IEnumerable<RequestSample> samples)
    {
        var all = samples.ToList();
        var firstFailures = all.Where(sample => sample.Failure is not null)
            .OrderBy(sample => sample.At)
            .GroupBy(sample => sample.Failure)
            .Take(MaxCauses)
            .SelectMany(cause => cause.Take(FailuresPerCause));
        var slowest = all.OrderByDescending(sample => sample.DurationMs).Take(Slowest);
        return [.. firstFailures.Union<RequestSample>(slowest, ReferenceEqualityComparer.Instance)];
    }
}
