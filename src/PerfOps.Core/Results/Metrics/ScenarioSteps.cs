namespace PerfOps.Results;

/// <summary>Finds the series of a scenario's steps. A result links them only by name: <c>scenario/step</c>.</summary>
internal static class ScenarioSteps
{
    public static IReadOnlyList<SeriesData> Of(string scenario, Run run)
    {
        var scenarios = run.Journeys ?? [];
        if (scenarios.FirstOrDefault(one => one.Name == scenario) is not { } whole)
        {
            return [];
        }

        // A scenario's own name may hold a slash, so 'shop/admin/list' may be a step of 'shop/admin' and not of 'shop'.
        var named = run.Series.Where(series => series.Span is null && IsUnder(series.Name, scenario)).ToList();
        var nested = scenarios.Where(other => IsUnder(other.Name, scenario)).ToList();
        return Accounting(whole, named)
            ?? named.FindAll(series => !nested.Exists(other => IsUnder(series.Name, other.Name)));
    }

    private static bool IsUnder(string name, string scenario) =>
        name.StartsWith(scenario + "/", StringComparison.Ordinal);

    /// <summary>
    /// The longest stretch of series whose times add up to the scenario's, as those of its steps do. This tells a step
    /// from a one-step scenario named 'shop/health'. Null while iterations are unfinished, or times are not held.
    /// </summary>
    private static List<SeriesData>? Accounting(SeriesData whole, List<SeriesData> named)
    {
        var wanted = TotalTime(whole);
        var times = named.ConvertAll(TotalTime);
        for (var length = named.Count; length > 1 && wanted > 0; length--)
        {
            for (var first = 0; first + length <= named.Count; first++)
            {
                if (Math.Abs(times.Skip(first).Take(length).Sum() - wanted) <= wanted * 1e-9)
                {
                    return named.GetRange(first, length);
                }
            }
        }

        return null;
    }

    private static double TotalTime(SeriesData series) =>
        (series.Distributions?.GetValueOrDefault(DistributionNames.Latency)?.Sum ?? 0)
        + (series.Distributions?.GetValueOrDefault(DistributionNames.Failed)?.Sum ?? 0);
}
