using PerfOps.Comparison.Methods;
using PerfOps.Results;
using PerfOps.Text;

namespace PerfOps.Comparison.Baselines;

/// <summary>
/// Reads each scenario's successful iterations a second, since a busy scenario hides a small one in the total.
/// </summary>
internal static class ScenarioThroughput
{
    /// <summary>
    /// Empty for a single scenario, whose throughput is the total's, and for results that know no scenarios.
    /// </summary>
    /// <param name="comparable">The baseline's series that may be compared, by name.</param>
    /// <param name="total">The throughput of the total, whose limit and pacing the scenarios share.</param>
    public static IEnumerable<MetricPair> Pairs(
        PerfResult current,
        PerfResult baseline,
        IReadOnlyDictionary<string, SeriesSummary> comparable,
        MetricPair total,
        RunnerSpeed runner
    )
    {
        var scenarios = Scenarios(current);
        var scenariosBefore = Scenarios(baseline).ToLookup(scenario => scenario.Name);

        // Scenarios share a load by weight, so one that is added or removed changes the part of every other.
        var isSameMix = current.Summaries.Count == comparable.Count && baseline.Summaries.Count == comparable.Count;

        // A run that was cut short has wanted another rate than its plan, and the baseline is shown at that rate.
        if (scenarios.Count < 2 || !isSameMix || current.Status == RunStatus.Aborted)
        {
            return [];
        }

        // Poisson arrivals differ in number from run to run, which is no change in the target. So a paced scenario's
        // figure is its part of the iterations that its run wanted, at the rate that the current runs wanted.
        var wanted = total.IsPaced ? current.Data.Runs.Sum(run => run.Iterations!.Wanted) : null;
        return from scenario in scenarios
               from before in scenariosBefore[scenario.Name]
               let wantedRate = wanted / scenario.Seconds
               select total with
               {
                   Series = scenario.Name,
                   Metric = total.Metric with { Unit = Units.PerSecond },
                   Baseline = Read(before, wantedRate, runner),
                   Current = Read(scenario, wantedRate, runner),
               } into pair
               where pair.HasBothSides
               select pair;
    }

    // A scenario of several steps has a series of whole iterations; one of a single step is its own series.
    private static List<SeriesSummary> Scenarios(PerfResult result) =>
        result.Data.Runs.Any(run => run.Iterations is null)
            ? []
            :
            [
                .. result.JourneySummaries,
                .. result.Summaries.Where(series =>
                    series is { Parent: null, Kind: not (SeriesKind.Message or SeriesKind.Connection) }
                ),
            ];

    private static MetricSamples Read(SeriesSummary scenario, double? wantedRate, RunnerSpeed runner)
    {
        var places = WarmUpAllowance.PlacesInJob(scenario.Runs);
        var figures = new List<RunValue>();
        foreach (var run in scenario.Runs)
        {
            var ofRun = scenario.Within(run);
            var paced = wantedRate * ofRun.Counts?.Ok / run.Iterations!.Wanted;
            if ((paced ?? ofRun.Value(MetricCatalog.Rps)) is { } rate && double.IsFinite(rate))
            {
                var figure = new RunValue(rate, Count: ofRun.Counts?.Ok) { PlaceInJob = places[run] };
                figures.Add(paced is null ? figure with { RunnerSlowness = runner.Slowness(run) } : figure);
            }
        }

        return new MetricSamples(figures.Count == 0 ? null : figures.Average(figure => figure.Value), figures);
    }
}
